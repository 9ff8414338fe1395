// VK_KHR_device_address_commands, VK_KHR_copy_memory_indirect and VK_EXT_primitive_restart_index.

#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "api/geometry/capture.h"
#include "api/indirect/indirect_gpu.h"

namespace scoria::test {
namespace {

constexpr VkBufferUsageFlags kFeedbackUsage =
    VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT;
constexpr VkAddressCommandFlagsKHR kAnyUsage = VK_ADDRESS_COMMAND_UNKNOWN_STORAGE_BUFFER_USAGE_BIT_KHR |
                                               VK_ADDRESS_COMMAND_UNKNOWN_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR;

Words counting_from(uint32_t first, uint32_t count) {
  Words words(count);
  std::iota(words.begin(), words.end(), first);
  return words;
}

void bind_indices(Gpu& gpu, Commands commands, VkDeviceAddressRangeKHR range, VkIndexType type) {
  const VkBindIndexBuffer3InfoKHR info{VK_STRUCTURE_TYPE_BIND_INDEX_BUFFER_3_INFO_KHR, nullptr, range, kAnyUsage, type};
  VK_FUNCTION(gpu, vkCmdBindIndexBuffer3KHR)(commands, &info);
}

VkBindTransformFeedbackBuffer2InfoEXT feedback_range(VkDeviceAddressRangeKHR range) {
  return {VK_STRUCTURE_TYPE_BIND_TRANSFORM_FEEDBACK_BUFFER_2_INFO_EXT, nullptr, range, kAnyUsage};
}

Pipeline index_capturing_pipeline(Gpu& gpu, VkPrimitiveTopology topology) {
  return gpu.graphics_pipeline(
      {.vertex = vertex_shader(kCapturedResult + "void main() { result = gl_VertexIndex; gl_PointSize = 1; }"),
       .topology = topology,
       .adjust = [=](GraphicsPipelineState& state) {
         state.rasterization.rasterizerDiscardEnable = VK_TRUE;
         state.input_assembly.primitiveRestartEnable = topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
       }});
}

}  // namespace

TEST_CASE("memory is filled, updated and copied by address") {
  IndirectGpu gpu;
  const Buffer source = gpu.buffer(counting_from(10, 8));
  const Buffer target = gpu.buffer(Words(12));
  const Words update{1, 2};
  constexpr VkStructureType kRegion = VK_STRUCTURE_TYPE_DEVICE_MEMORY_COPY_KHR;
  const VkDeviceMemoryCopyKHR regions[] = {
      {kRegion, nullptr, range_of(source, 4, 8), kAnyUsage, range_of(target, 28, 12), kAnyUsage},
      {kRegion, nullptr, range_of(source, 28), kAnyUsage, range_of(target, 44), kAnyUsage}};
  gpu.run([&](Commands commands) {
    const VkDeviceAddressRangeKHR filled = range_of(target, 4, 8);
    const VkDeviceAddressRangeKHR updated = range_of(target, 16, 12);
    const VkCopyDeviceMemoryInfoKHR copy{VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_INFO_KHR, nullptr, 2, regions};
    VK_FUNCTION(gpu, vkCmdFillMemoryKHR)(commands, &filled, kAnyUsage, 9);
    VK_FUNCTION(gpu, vkCmdUpdateMemoryKHR)(commands, &updated, kAnyUsage, 8, update.data());
    VK_FUNCTION(gpu, vkCmdCopyMemoryKHR)(commands, &copy);
  });
  CHECK(target.read<uint32_t>() == Words{0, 9, 9, 0, 1, 2, 0, 11, 12, 0, 0, 17});
}

TEST_CASE("images are copied to and from addresses") {
  IndirectGpu gpu;
  const Image image = gpu.image({.format = VK_FORMAT_R32_UINT, .width = 3, .height = 2}, Words(6));
  const Buffer source = gpu.buffer(counting_from(10, 8));
  const Buffer target = gpu.buffer(Words(8));
  const auto copy = [&](auto command, VkDeviceAddressRangeKHR range, uint32_t row_length, VkOffset3D offset,
                        VkExtent3D extent) {
    const VkDeviceMemoryImageCopyKHR region{.sType = VK_STRUCTURE_TYPE_DEVICE_MEMORY_IMAGE_COPY_KHR,
                                            .addressRange = range,
                                            .addressFlags = kAnyUsage,
                                            .addressRowLength = row_length,
                                            .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                            .imageOffset = offset,
                                            .imageExtent = extent};
    const VkCopyDeviceMemoryImageInfoKHR info{VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_IMAGE_INFO_KHR, nullptr, image, 1,
                                              &region};
    gpu.run([&](Commands commands) { command(commands, &info); });
  };
  copy(VK_FUNCTION(gpu, vkCmdCopyMemoryToImageKHR), range_of(source, 4), 5, {1, 0, 0}, {2, 2, 1});
  CHECK(gpu.read<uint32_t>(image) == Words{0, 11, 12, 0, 16, 17});
  copy(VK_FUNCTION(gpu, vkCmdCopyImageToMemoryKHR), range_of(target, 4), 4, {}, {3, 2, 1});
  CHECK(target.read<uint32_t>() == Words{0, 0, 11, 12, 0, 0, 16, 17});
}

TEST_CASE("dispatches, predicates and query results take addresses") {
  IndirectGpu gpu;
  const Buffer words = gpu.buffer(Words(8));
  const Buffer given = gpu.buffer(Words{0, 2, 3, 1}, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
  const Pipeline pipeline = gpu.adding_pipeline(words);
  VkQueryPool pool =
      gpu.query_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 2, VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
  gpu.run([&](Commands commands) {
    commands.bind(pipeline);
    for (const uint32_t slot : {0, 1}) {
      const VkConditionalRenderingBeginInfo2EXT condition{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_2_EXT,
                                                          nullptr, range_of(given, slot * sizeof slot, 4), kAnyUsage};
      const VkDispatchIndirect2InfoKHR dispatch{VK_STRUCTURE_TYPE_DISPATCH_INDIRECT_2_INFO_KHR, nullptr,
                                                range_of(given, 4), kAnyUsage};
      commands.push(pipeline, std::array{slot, 10U, 0U});
      vkCmdBeginQuery(commands, pool, slot, 0);
      VK_FUNCTION(gpu, vkCmdBeginConditionalRendering2EXT)(commands, &condition);
      VK_FUNCTION(gpu, vkCmdDispatchIndirect2KHR)(commands, &dispatch);
      VK_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
      vkCmdEndQuery(commands, pool, slot);
    }
    const VkStridedDeviceAddressRangeKHR results = strided(range_of(words, 8), 12);
    VK_FUNCTION(gpu, vkCmdCopyQueryPoolResultsToMemoryKHR)
    (commands, pool, 0, 2, &results, kAnyUsage, VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
  });
  CHECK(words.read<uint32_t>() == Words{0, 60, 0, 1, 0, 6, 1, 0});
}

TEST_CASE("a marker is written to an address") {
  IndirectGpu gpu({{"VK_AMD_buffer_marker"}});
  const Buffer words = gpu.buffer(Words(3));
  const VkMemoryMarkerInfoAMD marker{VK_STRUCTURE_TYPE_MEMORY_MARKER_INFO_AMD,
                                     nullptr,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                     range_of(words, 4),
                                     kAnyUsage,
                                     77};
  gpu.run([&](Commands commands) { VK_FUNCTION(gpu, vkCmdWriteMarkerToMemoryAMD)(commands, &marker); });
  CHECK(words.read<uint32_t>() == Words{0, 77, 0});
}

TEST_CASE("indirect draws and their buffers take addresses") {
  IndirectGpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline(IndirectGpu::point_info(10));
  const Buffer indices = gpu.buffer(std::vector<uint16_t>{9, 3, 2, 1});
  // Each record suits both kinds of draw.
  const Buffer draws = gpu.buffer(Words{1, 1, 0, 0, 0, 9, 1, 1, 1, 0, 0, 9, 1, 1, 2, 0, 0, 9});
  const VkDrawIndirect2InfoKHR two{VK_STRUCTURE_TYPE_DRAW_INDIRECT_2_INFO_KHR, nullptr,
                                   strided(range_of(draws, 24), 24), kAnyUsage, 2};
  const VkDrawIndirectCount2InfoKHR counted{VK_STRUCTURE_TYPE_DRAW_INDIRECT_COUNT_2_INFO_KHR,
                                            nullptr,
                                            strided(range_of(draws), 24),
                                            kAnyUsage,
                                            range_of(gpu.buffer(Words{0, 2}), 4),
                                            kAnyUsage,
                                            3};
  const VkBindVertexBuffer3InfoKHR same_stride{VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR, nullptr, VK_FALSE,
                                               strided(range_of(gpu.column_numbers(), 48), 0), kAnyUsage};
  const auto draw = [&](Commands commands) {
    bind_indices(gpu, commands, range_of(indices, 2), VK_INDEX_TYPE_UINT16);
    VK_FUNCTION(gpu, vkCmdDrawIndirect2KHR)(commands, &two);
    commands.push(pipeline, 4U);
    VK_FUNCTION(gpu, vkCmdDrawIndexedIndirect2KHR)(commands, &two);
    commands.push(pipeline, 8U);
    VK_FUNCTION(gpu, vkCmdDrawIndirectCount2KHR)(commands, &counted);
    commands.push(pipeline, 0U);
    VK_FUNCTION(gpu, vkCmdBindVertexBuffers3KHR)(commands, 0, 1, &same_stride);
    VK_FUNCTION(gpu, vkCmdDrawIndexedIndirectCount2KHR)(commands, &counted);
  };
  constexpr Rgba8 kFirst{10, 0, 0, 0};
  constexpr Rgba8 kSecond{10, 0, 1, 0};
  CHECK(gpu.draw_row(pipeline, draw) == row_with({{1, kFirst},
                                                  {2, kSecond},
                                                  {6, kFirst},
                                                  {5, kSecond},
                                                  {8, kFirst},
                                                  {9, kSecond},
                                                  {15, kFirst},
                                                  {14, kSecond}}));
}

TEST_CASE("transform feedback takes addresses") {
  IndirectGpu gpu;
  const Pipeline pipeline = index_capturing_pipeline(gpu, VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
  const Buffer captured = gpu.buffer(Words(7, 99), kFeedbackUsage);
  const Buffer counters = gpu.buffer(Words{0, 16}, kFeedbackUsage);
  const auto target = feedback_range(range_of(captured, 4, 20));
  const auto counter = feedback_range(range_of(counters, 0, 4));
  const auto byte_count = feedback_range(range_of(counters, 4));
  const auto no_counter = feedback_range({});
  const auto capture = [&](const VkBindTransformFeedbackBuffer2InfoEXT& resume_from, const Recorder& draws) {
    gpu.render(1, 1, [&](Commands commands) {
      commands.bind(pipeline);
      VK_FUNCTION(gpu, vkCmdBindTransformFeedbackBuffers2EXT)(commands, 0, 1, &target);
      VK_FUNCTION(gpu, vkCmdBeginTransformFeedback2EXT)(commands, 0, 1, &resume_from);
      draws(commands);
      VK_FUNCTION(gpu, vkCmdEndTransformFeedback2EXT)(commands, 0, 1, &counter);
    });
  };
  // (16 - 4) / 4 vertices. lavapipe ignores the counter's offset, and draws four.
  capture(no_counter, [&](Commands commands) {
    VK_FUNCTION(gpu, vkCmdDrawIndirectByteCount2EXT)(commands, 1, 0, &byte_count, 4, 4);
  });
  capture(counter, [&](Commands commands) { vkCmdDraw(commands, 5, 1, 7, 0); });
  CHECK(captured.read<uint32_t>() == Words{99, 0, 1, 2, 7, 8, 99});
  CHECK(counters.read<uint32_t>().at(0) == 20);
}

TEST_CASE("the restart index can be set, until an index buffer is bound") {
  IndirectGpu gpu;
  const Pipeline pipeline = index_capturing_pipeline(gpu, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP);
  for (const auto& [type, index_bytes] :
       {std::pair{VK_INDEX_TYPE_UINT8, 1U}, {VK_INDEX_TYPE_UINT16, 2U}, {VK_INDEX_TYPE_UINT32, 4U}}) {
    CAPTURE(index_bytes);
    const uint32_t ones = UINT32_MAX >> (32 - 8 * index_bytes);
    // Long enough to be searched a vector at a time, and then one by one.
    Words indices = counting_from(1, 45);
    indices[3] = indices[42] = 200;
    indices[20] = 0;
    indices[30] = ones;
    const Buffer buffer = gpu.buffer(indices.size() * index_bytes);
    for (size_t i = 0; i < indices.size(); ++i)
      std::memcpy(&buffer.span<char>()[i * index_bytes], &indices[i], index_bytes);

    const Buffer captured = gpu.buffer(Words(300), kFeedbackUsage);
    const auto target = feedback_range(range_of(captured));
    Words expected;
    gpu.render(1, 1, [&, index_type = type](Commands commands) {
      commands.bind(pipeline);
      VK_FUNCTION(gpu, vkCmdBindTransformFeedbackBuffers2EXT)(commands, 0, 1, &target);
      VK_FUNCTION(gpu, vkCmdBeginTransformFeedback2EXT)(commands, 0, 0, nullptr);
      bind_indices(gpu, commands, range_of(buffer), index_type);
      for (const uint32_t restart : {200U, 0U, ones}) {
        VK_FUNCTION(gpu, vkCmdSetPrimitiveRestartIndexEXT)(commands, restart == ones ? 5 : restart);
        if (restart == ones) vkCmdBindIndexBuffer(commands, buffer, 0, index_type);
        vkCmdDrawIndexed(commands, count_of(indices), 1, 0, 0, 0);
        for (size_t i = 1; i < indices.size(); ++i) {
          if (indices[i - 1] != restart && indices[i] != restart)
            expected.insert(expected.end(), {indices[i - 1], indices[i]});
        }
      }
      VK_FUNCTION(gpu, vkCmdEndTransformFeedback2EXT)(commands, 0, 0, nullptr);
    });
    expected.resize(300);
    CHECK(captured.read<uint32_t>() == expected);
  }
}

TEST_CASE("an indirect copy reads its regions when it runs") {
  constexpr uint32_t kSmallCount = 1500;
  constexpr uint32_t kWords = 100'000;
  IndirectGpu gpu;
  const Buffer source = gpu.buffer(counting_from(1, kWords));
  const Buffer target = gpu.buffer(Words(kWords));
  std::vector<VkCopyMemoryIndirectCommandKHR> regions;
  Words expected(kWords);
  const auto add = [&](uint64_t from, uint64_t to, uint64_t count) {
    regions.push_back({source.address + 4 * from, target.address + 4 * to, 4 * count});
    std::iota(expected.data() + to, expected.data() + to + count, from + 1);
  };
  for (uint64_t i = 0; i < kSmallCount; ++i) {
    add(7 * i, 4 * i, 1 + i % 3);
    if (i == 700) add(3, 10'000, 80'000);
  }
  const Buffer stream = gpu.buffer(regions.size() * sizeof regions[0]);
  gpu.run([&](Commands commands) {
    vkCmdUpdateBuffer(commands, stream, 0, stream.size_bytes, regions.data());
    commands.barrier();
    copy_indirectly(gpu, commands, stream);
  });
  CHECK(target.read<uint32_t>() == expected);
}

TEST_CASE("an indirect copy to an image takes its layers for slices") {
  struct PaddedRegion {
    VkCopyMemoryToImageIndirectCommandKHR region;
    uint64_t padding = 0;
  };
  IndirectGpu gpu;
  const Buffer source = gpu.buffer(counting_from(10, 16));
  const VkImageSubresourceLayers layers[] = {{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 2},
                                             {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}};
  const Buffer regions = gpu.buffer<PaddedRegion>({{{source.address + 4, 2, 3, layers[0], {1, 0, 0}, {1, 2, 1}}},
                                                   {{source.address, 0, 0, layers[1], {0, 1, 0}, {2, 1, 1}}}});
  for (const bool is_3d : {false, true}) {
    CAPTURE(is_3d);
    const Image image = gpu.image(
        {.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2, .depth = is_3d ? 3U : 1, .layers = is_3d ? 1U : 3},
        Words(12));
    const VkCopyMemoryToImageIndirectInfoKHR info{.sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR,
                                                  .copyCount = 2,
                                                  .copyAddressRange = strided(range_of(regions), sizeof(PaddedRegion)),
                                                  .dstImage = image,
                                                  .dstImageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                  .pImageSubresources = layers};
    gpu.run([&](Commands commands) { VK_FUNCTION(gpu, vkCmdCopyMemoryToImageIndirectKHR)(commands, &info); });
    CHECK(gpu.read<uint32_t>(image) == Words{0, 0, 10, 11, 0, 11, 0, 13, 0, 17, 0, 19});
  }
}

}  // namespace scoria::test
