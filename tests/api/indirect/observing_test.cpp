// Generated commands and indirect copies, as instrumentation, the trace and the hazard check see them.

#include <array>
#include <map>
#include <string>
#include <utility>

#include "api/diagnostics/names.h"
#include "api/indirect/indirect_gpu.h"

namespace scoria::test {
namespace {

// Records a barrier on one buffer, after a transfer has written it.
void after_transfer(Commands commands, VkDeviceAddressRangeKHR range, VkPipelineStageFlags2 stage,
                    VkAccessFlags2 access) {
  const VkMemoryRangeBarrierKHR barrier{.sType = VK_STRUCTURE_TYPE_MEMORY_RANGE_BARRIER_KHR,
                                        .srcStageMask = VK_PIPELINE_STAGE_2_TRANSFER_BIT,
                                        .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
                                        .dstStageMask = stage,
                                        .dstAccessMask = access,
                                        .addressRange = range};
  const VkMemoryRangeBarriersInfoKHR ranges{VK_STRUCTURE_TYPE_MEMORY_RANGE_BARRIERS_INFO_KHR, nullptr, 1, &barrier};
  const VkDependencyInfo info{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, &ranges};
  vkCmdPipelineBarrier2(commands, &info);
}

// Each use of a buffer follows a write of it. Unless `is_fixed`, the barrier between them leaves out the last word.
void write_and_use(bool is_fixed) {
  IndirectGpu gpu;
  int uses = 0;
  const auto check = [&](const Buffer& buffer, VkPipelineStageFlags2 stage, VkAccessFlags2 access,
                         const Recorder& use) {
    // Findings that read the same are given once.
    set_name(gpu, VK_OBJECT_TYPE_BUFFER, buffer.handle, std::to_string(++uses).c_str());
    VK_CHECK(gpu.submit(gpu.record([&](Commands commands) {
      vkCmdUpdateBuffer(commands, buffer, 0, buffer.size_bytes, buffer.data);
      after_transfer(commands, {buffer.address, buffer.size_bytes - (is_fixed ? 0 : 4)}, stage, access);
      use(commands);
    })));
  };
  const Pipeline pipeline = gpu.adding_pipeline(gpu.buffer(8));
  const Buffer count = gpu.buffer(Words{0, 2});
  GeneratedCommandsInfo info = dispatch_info({pipeline}, gpu.buffer(std::vector<DispatchSequence>(2)));
  info.count_address = count.address + 4;
  const GeneratedCommands generated(gpu, info);
  const auto execute = [&](Commands commands) {
    commands.bind(pipeline);
    generated.execute(commands);
  };
  constexpr VkAccessFlags2 kParameters = VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT;
  check(info.sequences, VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, kParameters, execute);
  check(count, VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, kParameters, execute);
  info.is_preprocessed = true;
  const GeneratedCommands preprocessed(gpu, info);
  check(info.sequences, VK_PIPELINE_STAGE_2_COMMAND_PREPROCESS_BIT_NV, VK_ACCESS_2_COMMAND_PREPROCESS_READ_BIT_NV,
        [&](Commands commands) {
          commands.bind(pipeline);
          preprocessed.preprocess(commands);
        });

  const Buffer source = gpu.buffer(16);
  const Buffer target = gpu.buffer(16);
  const Buffer regions = gpu.buffer<VkCopyMemoryIndirectCommandKHR>({{source.address, target.address, 16}});
  const auto copy = [&](Commands commands) { copy_indirectly(gpu, commands, regions); };
  check(regions, VK_PIPELINE_STAGE_2_COPY_INDIRECT_BIT_KHR, kParameters, copy);
  check(target, VK_PIPELINE_STAGE_2_COPY_BIT, VK_ACCESS_2_TRANSFER_WRITE_BIT, copy);
}

}  // namespace

TEST_CASE("the hazard check sees what generated commands and indirect copies touch") {
  const Environment hazards{"SCORIA_CHECK=hazards"};
  CHECK(in_child_process(hazards, [] { write_and_use(true); }).errors.empty());
  const std::string findings = in_child_process(hazards, [] { write_and_use(false); }).errors;
  for (const char* part : {"vkCmdExecuteGeneratedCommandsEXT, dispatch number 1 in its command buffer, sequence 1\n",
                           "vkCmdExecuteGeneratedCommandsEXT, dispatch number 1 in its command buffer\n",
                           "vkCmdPreprocessGeneratedCommandsEXT, transfer number 2 in its command buffer, sequence 1\n",
                           "vkCmdCopyMemoryIndirectKHR, transfer number 2",
                           "dstStageMask COMMAND_PREPROCESS, dstAccessMask COMMAND_PREPROCESS_READ",
                           "dstStageMask COPY_INDIRECT", "write after write"}) {
    CHECK_THAT(findings, Catch::Contains(part));
  }
}

TEST_CASE("generated commands take one result index, with a sub-index for each shader") {
  struct Block {
    VkShaderInstrumentationMetricDataHeaderARM header;
    std::array<uint64_t, 7> metrics;  // the first is the invocations
  };
  IndirectGpu gpu(
      {{"VK_ARM_shader_instrumentation", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM}});
  VkPipelineCreateFlags2CreateInfo flags = kIndirectlyBindable;
  flags.flags |= VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM;
  const Buffer words = gpu.buffer(16);
  const Pipeline pipeline = gpu.adding_pipeline(words, 1, &flags);
  const Buffer sequences = gpu.buffer<DispatchSequence>({{1, 1, {2, 1, 1}}, {0, 1, {3, 1, 1}}, {1, 1, {5, 1, 1}}});
  GeneratedCommands generated(gpu, dispatch_info({pipeline, gpu.adding_pipeline(words, 2, &flags)}, sequences));
  const auto instrumentation = gpu.create(VK_FUNCTION(gpu, vkCreateShaderInstrumentationARM),
                                          VK_FUNCTION(gpu, vkDestroyShaderInstrumentationARM),
                                          {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM});
  VkCommandBuffer recorded = gpu.record([&](Commands commands) {
    VK_FUNCTION(gpu, vkCmdBeginShaderInstrumentationARM)(commands, instrumentation);
    commands.dispatch(pipeline, 1);
    generated.execute(commands);
    commands.dispatch(pipeline, 4);
    VK_FUNCTION(gpu, vkCmdEndShaderInstrumentationARM)(commands);
  });
  // By result index and sub-index: those of each block.
  using Invocations = std::map<std::pair<uint32_t, uint32_t>, std::vector<uint64_t>>;
  const auto run = [&] {
    VK_CHECK(gpu.submit(recorded));
    std::vector<Block> blocks(16);
    uint32_t count = count_of(blocks);
    VK_CHECK(VK_FUNCTION(gpu, vkGetShaderInstrumentationValuesARM)(gpu, instrumentation, &count, blocks.data(), 0));
    Invocations invocations;
    for (const Block& block : std::span(blocks).first(count)) {
      invocations[{block.header.resultIndex, block.header.resultSubIndex}].push_back(block.metrics[0]);
    }
    return invocations;
  };
  CHECK(run() == Invocations{{{0, 0}, {1}}, {{1, 0}, {3}}, {{1, 1}, {7}}, {{2, 0}, {4}}});

  // The shader that takes another's place has more blocks.
  const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                     nullptr, 1,
                                                     gpu.compute_pipeline({.shader = compute_shader(R"(
        layout(binding = 0) buffer Data { uint word; };
        void main() { if (gl_WorkGroupID.x == 0) atomicAdd(word, 1); })"),
                                                                           .bindings = {words},
                                                                           .next = &flags})};
  VK_FUNCTION(gpu, vkUpdateIndirectExecutionSetPipelineEXT)(gpu, generated.arguments().indirectExecutionSet, 1, &write);
  CHECK(run().at({1, 1}) == std::vector<uint64_t>{14, 2, 7});
}

TEST_CASE("the trace has each sequence of generated commands") {
  const TemporaryFolder folder;
  const std::string path = folder / "trace.json";
  in_child_process({"SCORIA_TRACE=" + path}, [] {
    IndirectGpu gpu;
    const Pipeline pipeline = gpu.adding_pipeline(gpu.buffer(16));
    const GeneratedCommands generated(gpu,
                                      dispatch_info({pipeline}, gpu.buffer<DispatchSequence>({{}, {0, 1, {}}, {}})));
    gpu.run([&](Commands commands) {
      commands.bind(pipeline);
      generated.execute(commands);
    });
  });
  const ProcessResult found =
      run_program({"python3", "-c",
                   "import json, sys; print([(e['name'], e['args']['sequence']) for e in "
                   "json.load(open(sys.argv[1]))['traceEvents'] if e.get('cat') == 'dispatch'])",
                   path});
  CHECK(found.output == "[('vkCmdExecuteGeneratedCommandsEXT', 0), ('vkCmdExecuteGeneratedCommandsEXT', 2)]\n");
}

}  // namespace scoria::test
