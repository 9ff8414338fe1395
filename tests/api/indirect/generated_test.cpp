// VK_EXT_device_generated_commands.

#include <array>
#include <cstddef>

#include "api/geometry/capture.h"
#include "api/harness/shader_object.h"
#include "api/indirect/indirect_gpu.h"
#include "gpu/heaps.h"

namespace scoria::test {
namespace {

VkShaderEXT adding_shader_object(Gpu& gpu, const Pipeline& like, uint32_t factor) {
  return compute_shader_object(gpu, IndirectGpu::adding_shader(factor), like,
                               VK_SHADER_CREATE_INDIRECT_BINDABLE_BIT_EXT);
}

void if_not_zero(Gpu& gpu, Commands commands, uint32_t predicate, const Recorder& work) {
  const VkConditionalRenderingBeginInfoEXT info{
      VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
      gpu.buffer(Words{predicate}, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT)};
  VK_FUNCTION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &info);
  work(commands);
  VK_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
}

}  // namespace

TEST_CASE("generated dispatches choose their shader, constants and size") {
  constexpr uint32_t kMaxCount = 2500;
  constexpr uint32_t kCount = 2100;
  IndirectGpu gpu({{"VK_EXT_shader_object", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT}});
  std::vector<DispatchSequence> sequences(kMaxCount);
  Words expected(kMaxCount);
  for (uint32_t i = 0; i < kMaxCount; ++i) {
    sequences[i] = {i % 3 / 2, 7 * i, {i % 4, 2, 1}};
    if (i < kCount) expected[i] = (i % 4) * 2 * ((i % 3 == 2 ? 100 : 1) * 7 * i + 5);
  }
  const Buffer words = gpu.buffer(Words(kMaxCount));
  const Buffer count = gpu.buffer(4);
  const Buffer stream = gpu.buffer(kMaxCount * sizeof(DispatchSequence));
  const Pipeline first = gpu.adding_pipeline(words);
  GeneratedCommandsInfo info = dispatch_info({first, gpu.adding_pipeline(words, 100)}, stream);
  info.count_address = count.address;

  for (const bool has_objects : {false, true}) {
    CAPTURE(has_objects);
    info.is_preprocessed = has_objects;
    if (has_objects) {
      info.pipelines.clear();
      info.shaders = {adding_shader_object(gpu, first, 1), adding_shader_object(gpu, first, 100)};
    }
    const GeneratedCommands generated(gpu, info);
    gpu.run([&](Commands commands) {
      vkCmdFillBuffer(commands, words, 0, VK_WHOLE_SIZE, 0);
      vkCmdFillBuffer(commands, count, 0, 4, kCount);
      vkCmdUpdateBuffer(commands, stream, 0, stream.size_bytes, sequences.data());
      commands.barrier();
      commands.bind(first);
      const VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
      if (has_objects) VK_FUNCTION(gpu, vkCmdBindShadersEXT)(commands, 1, &stage, info.shaders.data());
      commands.push(first, std::array{0U, 0U, 5U});
      if (info.is_preprocessed) generated.preprocess(commands);
      commands.barrier();
      generated.execute(commands);
      commands.push(first, std::array{0U, 0U, 6U});  // comes too late
    });
    CHECK(words.read<uint32_t>() == expected);
  }
}

TEST_CASE("generated push data chooses the resources of a pipeline that uses heaps") {
  struct Sequence {
    VkDeviceAddress words;
    VkDispatchIndirectCommand groups;
  };
  IndirectGpu gpu({{"VK_EXT_descriptor_heap", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_FEATURES_EXT}});
  const Heaps heaps(gpu);
  const Pipeline pipeline =
      heaps.compute_pipeline(IndirectGpu::adding_shader(10),
                             {mapping(0, 0, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT, {.pushAddressOffset = 16})});
  const Buffer first = gpu.buffer(Words(3));
  const Buffer second = gpu.buffer(Words(3));
  const Buffer sequences =
      gpu.buffer<Sequence>({{first.address, {1, 1, 1}}, {second.address, {2, 1, 1}}, {first.address, {3, 1, 1}}});
  const GeneratedCommands generated(gpu, {.tokens = {{GPU_TOKEN(PUSH_DATA_SEQUENCE_INDEX)},
                                                     {GPU_TOKEN(PUSH_DATA), offsetof(Sequence, words), 16, 8},
                                                     {GPU_TOKEN(DISPATCH), offsetof(Sequence, groups)}},
                                          .stride_bytes = sizeof(Sequence),
                                          .pipelines = {pipeline},
                                          .sequences = sequences});
  gpu.run([&](Commands commands) {
    heaps.bind(commands);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    heaps.push(commands, std::array{0U, 4U, 2U});
    generated.execute(commands);
  });
  CHECK(first.read<uint32_t>() == Words{42, 0, 126});
  CHECK(second.read<uint32_t>() == Words{0, 84, 0});
}

TEST_CASE("generated commands obey conditional rendering, and the largest count") {
  IndirectGpu gpu;
  const Buffer words = gpu.buffer(Words(3));
  const Pipeline pipeline = gpu.adding_pipeline(words);
  GeneratedCommandsInfo info = dispatch_info({pipeline}, gpu.buffer(std::vector<DispatchSequence>(3)));
  info.count_address = gpu.buffer(Words{3}).address;
  for (const uint32_t predicate : {0, 1}) {
    GeneratedCommands generated(gpu, info);
    generated.arguments().maxSequenceCount = 2;
    gpu.run([&](Commands commands) {
      commands.bind(pipeline);
      commands.push(pipeline, std::array{0U, 0U, 0U});
      if_not_zero(gpu, commands, predicate, [&](Commands) { generated.execute(commands); });
    });
    CHECK(words.read<uint32_t>() == Words{predicate, predicate, 0});
  }
}

TEST_CASE("generated draws choose their pipeline, constants and buffers") {
  IndirectGpu gpu;
  const std::vector pipelines{gpu.graphics_pipeline(IndirectGpu::point_info(10)),
                              gpu.graphics_pipeline(IndirectGpu::point_info(20))};
  const VkDeviceAddress columns = gpu.column_numbers().address;
  const VkDeviceAddress words = gpu.buffer(Words{9, 1, 2}).address;
  const VkDeviceAddress halves = gpu.buffer(std::vector<uint16_t>{0, 1}).address;
  for (const bool is_dxgi : {false, true}) {
    CAPTURE(is_dxgi);
    const uint32_t wide = is_dxgi ? 42 : uint32_t{VK_INDEX_TYPE_UINT32};
    const uint32_t narrow = is_dxgi ? 57 : uint32_t{VK_INDEX_TYPE_UINT16};
    GeneratedCommandsInfo info = draw_info(
        pipelines, gpu.buffer<DrawSequence>({{1, 0, {columns, 64, 4}, words, 12, wide, {2, 1, 1, 0, 3}},
                                             {0, 4, {columns + 4, 60, 12}, halves, 4, narrow, {2, 1, 0, 1, 0}},
                                             {0, 0, {columns, 64, 4}, words, 12, wide, {1, 0, 0, 0, 0}},
                                             {0, 1, {columns, 64, 4}, halves + 2, 2, narrow, {1, 2, 0, 0, 5}}}));
    if (is_dxgi) info.index_mode = VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
    const GeneratedCommands generated(gpu, info);
    // The last sequence draws over the first, and its second instance over its first.
    CHECK(gpu.draw_row(pipelines[0], [&](Commands commands) { generated.execute(commands); }) ==
          row_with({{1, {20, 0, 0, 3}}, {2, {10, 3, 0, 6}}, {8, {10, 1, 0, 0}}, {11, {10, 1, 0, 0}}}));
  }
}

TEST_CASE("a generated draw count is clamped, and numbers its draws") {
  IndirectGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(IndirectGpu::point_info(10));
  const Buffer indices = gpu.column_numbers();
  // Each record suits both kinds of draw.
  const VkDeviceAddress draws =
      gpu.buffer(Words{1, 1, 2, 0, 0, 9, 1, 1, 4, 0, 0, 9, 1, 1, 6, 0, 0, 9, 1, 1, 8, 0, 0}).address;
  const Buffer sequences =
      gpu.buffer<VkDrawIndirectCountIndirectCommandEXT>({{draws, 24, 4}, {draws, 24, 0}, {draws + 72, 24, 1}});
  for (const auto action : {GPU_TOKEN(DRAW_COUNT), GPU_TOKEN(DRAW_INDEXED_COUNT)}) {
    const GeneratedCommands generated(gpu, {.stages = kDrawStages,
                                            .tokens = {{GPU_TOKEN(SEQUENCE_INDEX), 0, 4}, {action}},
                                            .stride_bytes = sizeof(VkDrawIndirectCountIndirectCommandEXT),
                                            .layout = pipeline.layout,
                                            .pipelines = {pipeline},
                                            .sequences = sequences,
                                            .max_draw_count = 2});
    const auto draw = [&](Commands commands) {
      vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
      generated.execute(commands);
    };
    CHECK(gpu.draw_row(pipeline, draw) == row_with({{2, {10, 0, 0, 0}}, {4, {10, 0, 1, 0}}, {8, {10, 2, 0, 0}}}));
  }
}

TEST_CASE("generated draws stay in order when their records outgrow the queue's memory") {
  constexpr uint32_t kCount = 50'000;
  IndirectGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(IndirectGpu::point_info(10));
  std::vector<VkDrawIndirectCommand> draws(kCount);
  std::vector<Point> points(kCount);
  for (uint32_t i = 0; i < kCount; ++i) {
    draws[i] = {1, 1, i * IndirectGpu::kColumns / kCount, 0};
    points[i] = {draws[i].firstVertex, {10, static_cast<uint8_t>(i), 0, 0}};
  }
  const GeneratedCommands generated(gpu, {.stages = kDrawStages,
                                          .tokens = {{GPU_TOKEN(SEQUENCE_INDEX), 0, 4}, {GPU_TOKEN(DRAW)}},
                                          .stride_bytes = sizeof(VkDrawIndirectCommand),
                                          .layout = pipeline.layout,
                                          .pipelines = {pipeline},
                                          .sequences = gpu.buffer(draws)});
  VkQueryPool samples = gpu.query_pool(VK_QUERY_TYPE_OCCLUSION, 1);
  CHECK(gpu.draw_row(pipeline, [&](Commands commands) {
    vkCmdBeginQuery(commands, samples, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    generated.execute(commands);
    vkCmdEndQuery(commands, samples, 0);
  }) == row_with(points));
  CHECK(gpu.query_results(samples, 1).at(0) == kCount);
}

TEST_CASE("transform feedback captures generated draws") {
  IndirectGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(
      {.vertex = vertex_shader(kCapturedResult + "void main() { result = gl_VertexIndex; gl_PointSize = 1; }"),
       .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
       .adjust = [](GraphicsPipelineState& state) { state.rasterization.rasterizerDiscardEnable = VK_TRUE; }});
  const GeneratedCommands generated(gpu, {.stages = VK_SHADER_STAGE_VERTEX_BIT,
                                          .tokens = {{GPU_TOKEN(DRAW)}},
                                          .stride_bytes = sizeof(VkDrawIndirectCommand),
                                          .pipelines = {pipeline},
                                          .sequences = gpu.buffer(Words{2, 1, 7, 0, 1, 2, 3, 0})});
  const Buffer captured = gpu.buffer(20, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT);
  gpu.render(1, 1, [&](Commands commands) {
    const VkDeviceSize offset = 0;
    commands.bind(pipeline);
    VK_FUNCTION(gpu, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, &captured.handle, &offset, nullptr);
    VK_FUNCTION(gpu, vkCmdBeginTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
    generated.execute(commands);
    VK_FUNCTION(gpu, vkCmdEndTransformFeedbackEXT)(commands, 0, 0, nullptr, nullptr);
  });
  CHECK(captured.read<uint32_t>() == Words{7, 8, 3, 3, 0});
}

}  // namespace scoria::test
