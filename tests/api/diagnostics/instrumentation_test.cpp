#include "api/harness.h"
#include "api/harness/shader_object.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

enum Metric { kInvocations, kInstructions, kLoads, kStores, kAtomics, kSamples, kSubgroupEntries, kMetricCount };
using Metrics = std::array<uint64_t, kMetricCount>;

struct Block {
  VkShaderInstrumentationMetricDataHeaderARM header;
  Metrics metrics;
};

constexpr VkPipelineCreateFlags2CreateInfoKHR kInstrumented{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR,
                                                            nullptr, VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM};

// Invocation i goes round a loop i % 4 times. The blocks are numbered in their labels.
const char* const kLoopShader = R"(
  OpCapability Shader
  OpMemoryModel Logical GLSL450
  OpEntryPoint GLCompute %main "main" %index %data
  OpExecutionMode %main LocalSize 32 1 1
  OpDecorate %index BuiltIn LocalInvocationIndex
  OpDecorate %Words ArrayStride 4
  OpDecorate %Data Block
  OpMemberDecorate %Data 0 Offset 0
  OpDecorate %data DescriptorSet 0
  OpDecorate %data Binding 0
  %void = OpTypeVoid
  %function = OpTypeFunction %void
  %bool = OpTypeBool
  %uint = OpTypeInt 32 0
  %zero = OpConstant %uint 0
  %one = OpConstant %uint 1
  %three = OpConstant %uint 3
  %last = OpConstant %uint 32
  %Words = OpTypeRuntimeArray %uint
  %Data = OpTypeStruct %Words
  %data_pointer = OpTypePointer StorageBuffer %Data
  %word_pointer = OpTypePointer StorageBuffer %uint
  %input_pointer = OpTypePointer Input %uint
  %data = OpVariable %data_pointer StorageBuffer
  %index = OpVariable %input_pointer Input
  %main = OpFunction %void None %function
  %block0 = OpLabel
    %i = OpLoad %uint %index
    %rounds = OpBitwiseAnd %uint %i %three
    %word = OpAccessChain %word_pointer %data %zero %i
    OpBranch %block1
  %block1 = OpLabel
    %round = OpPhi %uint %zero %block0 %next %block2
    %more = OpULessThan %bool %round %rounds
    OpLoopMerge %block3 %block2 None
    OpBranchConditional %more %block2 %block3
  %block2 = OpLabel
    %value = OpLoad %uint %word
    %unused = OpLoad %uint %word
    OpStore %word %value
    %next = OpIAdd %uint %round %one
    OpBranch %block1
  %block3 = OpLabel
    %total = OpAccessChain %word_pointer %data %zero %last
    %old = OpAtomicIAdd %uint %total %one %zero %one
    OpReturn
  OpFunctionEnd)";

// Of one workgroup, which is two subgroups. Its invocations make 8 * (0 + 1 + 2 + 3) = 48 rounds in all.
const std::vector<Metrics> kLoopCounts = {
    {32, 32 * 4, 0, 0, 0, 0, 2},
    {80, 80 * 4, 0, 0, 0, 0, 8},
    {48, 48 * 5, 96, 48, 0, 0, 6},
    {32, 32 * 3, 0, 0, 32, 0, 2},
};

std::vector<Metrics> times(uint64_t factor, std::vector<Metrics> blocks) {
  for (Metrics& metrics : blocks) {
    for (uint64_t& value : metrics) value *= factor;
  }
  return blocks;
}

class Instrumented {
 protected:
  Instrumented() {
    instrumentation = gpu.create(VK_FUNCTION(gpu, vkCreateShaderInstrumentationARM),
                                 VK_FUNCTION(gpu, vkDestroyShaderInstrumentationARM),
                                 {VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM});
  }

  Recorder counting(const Recorder& work) {
    return [this, work](Commands commands) {
      VK_FUNCTION(gpu, vkCmdBeginShaderInstrumentationARM)(commands, instrumentation);
      work(commands);
      VK_FUNCTION(gpu, vkCmdEndShaderInstrumentationARM)(commands);
    };
  }

  Pipeline loop_pipeline(const void* next = &kInstrumented) {
    return gpu.compute_pipeline({.shader = assemble(kLoopShader), .bindings = {data}, .next = next});
  }

  VkResult get(uint32_t& count, Block* blocks) {
    return VK_FUNCTION(gpu, vkGetShaderInstrumentationValuesARM)(gpu, instrumentation, &count, blocks, 0);
  }

  std::vector<Block> blocks() {
    uint32_t count = 0;
    VK_CHECK(get(count, nullptr));
    std::vector<Block> all(count);
    VK_CHECK(get(count, all.data()));
    return all;
  }

  // By block index.
  std::vector<Metrics> counts(uint32_t result_index, VkShaderStageFlags stage = VK_SHADER_STAGE_COMPUTE_BIT) {
    std::vector<Metrics> found;
    for (const Block& block : blocks()) {
      if (block.header.resultIndex != result_index || block.header.stages != stage) continue;
      found.resize(std::max<size_t>(found.size(), block.header.basicBlockIndex + 1));
      found[block.header.basicBlockIndex] = block.metrics;
    }
    return found;
  }

  VkPhysicalDeviceShaderObjectFeaturesEXT objects{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT, nullptr,
                                                  VK_TRUE};
  VkPhysicalDeviceShaderInstrumentationFeaturesARM features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM, &objects, VK_TRUE};
  Gpu gpu{{.extensions = {VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME, VK_KHR_MAINTENANCE_5_EXTENSION_NAME,
                          VK_EXT_SHADER_OBJECT_EXTENSION_NAME},
           .features = &features,
           .validate = false}};
  Buffer data = gpu.buffer(33 * 4);
  VkShaderInstrumentationARM instrumentation = VK_NULL_HANDLE;
};

}  // namespace

TEST_CASE_METHOD(Instrumented, "the metrics have their documented names, in order") {
  VkPhysicalDeviceShaderInstrumentationPropertiesARM properties{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_PROPERTIES_ARM};
  VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &properties};
  vkGetPhysicalDeviceProperties2(gpu.physical_device(), &all);
  CHECK(properties.numMetrics == kMetricCount);
  CHECK(properties.perBasicBlockGranularity);
  std::string names;
  for (const auto& metric : enumerate<VkShaderInstrumentationMetricDescriptionARM>(
           VK_INSTANCE_FUNCTION(gpu.instance(), vkEnumeratePhysicalDeviceShaderInstrumentationMetricsARM),
           gpu.physical_device())) {
    names += std::string(metric.name) + " ";
  }
  CHECK(names == "invocations instructions buffer_loads buffer_stores atomics image_samples subgroup_entries ");
}

TEST_CASE_METHOD(Instrumented, "a divergent loop is counted as written, summed over submissions, and cleared") {
  const Pipeline pipeline = loop_pipeline();
  const VkCommandBuffer work = gpu.record(counting([&](Commands commands) { commands.dispatch(pipeline, 500); }));
  VK_CHECK(gpu.submit(work));
  CHECK(counts(0) == times(500, kLoopCounts));
  VK_CHECK(gpu.submit(work));
  CHECK(counts(0) == times(1000, kLoopCounts));
  VK_FUNCTION(gpu, vkClearShaderInstrumentationMetricsARM)(gpu, instrumentation);
  for (const Block& block : blocks()) CHECK(block.metrics == Metrics{});
  VK_CHECK(gpu.submit(work));
  CHECK(counts(0) == times(500, kLoopCounts));
  CHECK(data.read<uint32_t>().at(32) == 1500 * 32);
}

TEST_CASE_METHOD(Instrumented, "two subgroups that run as one are counted as two") {
  // Blocks: 0 entry, 1 and 2 the loop's test, 3 its body, 4 the arm, 5 and 6 the rest of the body, 7 the end.
  const Spirv shader = compute_shader(R"(
    layout(local_size_x = 32) in;
    layout(binding = 0) buffer Data { uint words[]; };
    void main() {
      uint own = gl_LocalInvocationIndex, x = 0;
      for (uint i = 0; i < words[own]; ++i) {
        if (own + i > 17) x += 3;
      }
      words[own] = x;
    })");
  // Five invocations of the first subgroup go round three times, and four of the second once.
  std::fill_n(data.span<uint32_t>().begin(), 5, 3);
  std::fill_n(data.span<uint32_t>().begin() + 16, 4, 1);
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {data}, .next = &kInstrumented});
  gpu.run(counting([&](Commands commands) { commands.dispatch(pipeline); }));
  std::vector<std::pair<uint64_t, uint64_t>> entries;
  for (const Metrics& block : counts(0)) entries.emplace_back(block[kInvocations], block[kSubgroupEntries]);
  CHECK(entries == decltype(entries){{32, 2}, {51, 6}, {51, 6}, {19, 4}, {2, 1}, {19, 4}, {19, 4}, {32, 2}});
}

TEST_CASE_METHOD(Instrumented, "a function that is not inlined counts the lanes of each call") {
  const Spirv shader = without_inlining(compute_shader(R"(
    layout(local_size_x = 32) in;
    layout(binding = 0) buffer Data { uint total; };
    void add() { atomicAdd(total, 1); }
    void main() { add(); if (gl_LocalInvocationIndex < 5) add(); })"));
  const Pipeline pipeline = gpu.compute_pipeline({.shader = shader, .bindings = {data}, .next = &kInstrumented});
  gpu.run(counting([&](Commands commands) { commands.dispatch(pipeline); }));
  // The function's one block follows main's three. It has an access chain, an atomic and a return.
  CHECK(counts(0).at(3) == Metrics{37, 37 * 3, 0, 0, 37, 0, 3});
}

TEST_CASE_METHOD(Instrumented, "every command takes a result index, and results come in that order") {
  const Pipeline counted = loop_pipeline();
  const Pipeline plain = loop_pipeline(nullptr);
  const VkCommandBuffer secondary =
      gpu.record_secondary(counting([&](Commands commands) { commands.dispatch(counted, 7); }));
  gpu.run([&](Commands commands) {
    commands.dispatch(counted, 100);
    counting([&](Commands) {
      commands.dispatch(counted, 2);
      commands.dispatch(plain, 3);
      commands.dispatch(counted, 4);
    })(commands);
    vkCmdExecuteCommands(commands, 1, &secondary);
  });
  CHECK(counts(0) == times(7, kLoopCounts));
  CHECK(counts(1) == times(2, kLoopCounts));
  CHECK(counts(2).empty());
  CHECK(counts(3) == times(4, kLoopCounts));

  std::vector<Block> some(6);
  uint32_t count = 5;
  CHECK(get(count, some.data()) == VK_INCOMPLETE);
  CHECK(count == 5);
  CHECK(some[3].header.resultIndex == 0);
  CHECK(some[4].header.resultIndex == 1);
  CHECK(some[5].metrics == Metrics{});
}

TEST_CASE_METHOD(Instrumented, "stages are counted apart, without helper invocations") {
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = fragment_shader(R"(
    layout(binding = 0) uniform sampler2D image;
    layout(location = 0) in vec2 place;
    layout(location = 0) out vec4 color;
    void main() { color = texture(image, place) + textureGather(image, place) + texelFetch(image, ivec2(0), 0); })"),
                                                   .bindings = {sampled(gpu.image({}), gpu.sampler())},
                                                   .next = &kInstrumented});
  gpu.render(71, 5, counting([&](Commands commands) { commands.draw(pipeline, 3, 2); }));
  CHECK(counts(0, VK_SHADER_STAGE_VERTEX_BIT).at(0)[kInvocations] == 3 * 2);
  const Metrics fragment = counts(0, VK_SHADER_STAGE_FRAGMENT_BIT).at(0);
  CHECK(fragment[kInvocations] == 71 * 5 * 2);
  CHECK(fragment[kSamples] == 71 * 5 * 2 * 2);
}

TEST_CASE_METHOD(Instrumented, "a fragment shader that runs two subgroups as one counts them as two") {
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = fragment_shader(R"(
    layout(location = 0) out vec4 color;
    void main() {
      float x = gl_FragCoord.x;
      while (x < 1000) x = ((x * x + 1) * x + 2) * x + 3;
      color = vec4(x);
    })"),
                                                   .next = &kInstrumented});
  gpu.render(16, 16, counting([&](Commands commands) { commands.draw(pipeline, 3); }));
  const Metrics fragment = counts(0, VK_SHADER_STAGE_FRAGMENT_BIT).at(0);
  CHECK(fragment[kInvocations] == 256);
  CHECK(fragment[kSubgroupEntries] == 256 / 16);
}

TEST_CASE_METHOD(Instrumented, "a shader object is instrumented through its create flag") {
  const Pipeline interface = loop_pipeline(nullptr);
  VkShaderEXT shader =
      compute_shader_object(gpu, assemble(kLoopShader), interface, VK_SHADER_CREATE_INSTRUMENT_SHADER_BIT_ARM);
  const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
  gpu.run(counting([&](Commands commands) {
    commands.bind(interface);
    VK_FUNCTION(gpu, vkCmdBindShadersEXT)(commands, 1, &stage, &shader);
    vkCmdDispatch(commands, 3, 1, 1);
  }));
  CHECK(counts(0) == times(3, kLoopCounts));
}

}  // namespace scoria::test
