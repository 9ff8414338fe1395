#include <utility>

#include "api/geometry/capture.h"

namespace scoria::test {
namespace {

Pipeline index_pipeline(CapturingGpu& gpu, VkPrimitiveTopology topology, bool restart = false, bool last = false) {
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
      last ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT};
  return gpu.capturing_pipeline({.vertex = capturing_vertex_shader("gl_InstanceIndex * 1000 + gl_VertexIndex"),
                                 .topology = topology,
                                 .adjust = [&](GraphicsPipelineState& state) {
                                   state.input_assembly.primitiveRestartEnable = restart ? VK_TRUE : VK_FALSE;
                                   state.rasterization.pNext = &provoking;
                                 }});
}

}  // namespace

TEST_CASE("each topology gives its primitives, with the provoking vertex in its place") {
  CapturingGpu gpu;
  const auto corners = [&](VkPrimitiveTopology topology, uint32_t count, bool last = false) {
    return gpu.capture(index_pipeline(gpu, topology, false, last),
                       [&](Commands commands) { vkCmdDraw(commands, count, 1, 0, 0); });
  };
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, 3) == Numbers{0, 1, 2});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_LINE_LIST, 5) == Numbers{0, 1, 2, 3});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, 3) == Numbers{0, 1, 1, 2});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, 2).empty());
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 5) == Numbers{0, 1, 2, 1, 3, 2, 2, 3, 4});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 5, true) == Numbers{0, 1, 2, 2, 1, 3, 2, 3, 4});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, 4) == Numbers{1, 2, 0, 2, 3, 0});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, 4, true) == Numbers{0, 1, 2, 0, 2, 3});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, 9) == Numbers{1, 2, 5, 6});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY, 5) == Numbers{1, 2, 2, 3});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, 12) == Numbers{0, 2, 4, 6, 8, 10});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, 9) == Numbers{0, 2, 4, 2, 6, 4});
  CHECK(corners(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, 9, true) == Numbers{0, 2, 4, 4, 2, 6});
}

TEST_CASE("a restart index is recognised before the vertex offset is added, in each index size") {
  CapturingGpu gpu;
  const Pipeline pipeline = index_pipeline(gpu, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, true);
  const auto corners = [&]<typename Index>(Index restart, VkIndexType type) {
    const Buffer indices = gpu.buffer<Index>({9, restart, 5, 6, 7, restart, restart, 1, restart, 8, 5, restart});
    return gpu.capture(pipeline, [&](Commands commands) {
      vkCmdBindIndexBuffer(commands, indices, 0, type);
      vkCmdDrawIndexed(commands, 11, 1, 1, -5, 0);
    });
  };
  const Numbers expected{0, 1, 1, 2, 3, 0};
  CHECK(corners(uint8_t{0xFF}, VK_INDEX_TYPE_UINT8_EXT) == expected);
  CHECK(corners(uint16_t{0xFFFF}, VK_INDEX_TYPE_UINT16) == expected);
  CHECK(corners(uint32_t{0xFFFFFFFF}, VK_INDEX_TYPE_UINT32) == expected);
}

TEST_CASE("strips keep their order and winding through a draw of many batches") {
  std::vector<uint32_t> indices;
  Numbers expected;
  for (const int32_t length : {3, 2, 2501, 0, 700, 1024, 5, 1531}) {
    const auto first = static_cast<int32_t>(indices.size());
    for (int32_t i = 0; i < length; ++i) indices.push_back(first + i);
    indices.push_back(0xFFFFFFFF);
    for (int32_t i = 0; i + 2 < length; ++i) {
      expected.insert(expected.end(), {first + i, first + i + 1 + i % 2, first + i + 2 - i % 2});
    }
  }
  CapturingGpu gpu;
  const Buffer buffer = gpu.buffer(indices);
  const Numbers corners =
      gpu.capture(index_pipeline(gpu, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, true), [&](Commands commands) {
        vkCmdBindIndexBuffer(commands, buffer, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexed(commands, static_cast<uint32_t>(indices.size()), 1, 0, 0, 0);
      });
  CHECK((corners == expected));
}

TEST_CASE("instances come in order, whether or not they share batches") {
  CapturingGpu gpu;
  const Pipeline pipeline = index_pipeline(gpu, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
  for (const auto& size : {std::pair{3, 2500}, std::pair{255, 30}, std::pair{900, 3}}) {
    Numbers expected;
    for (int32_t instance = 0; instance < size.second; ++instance) {
      for (int32_t vertex = 0; vertex < size.first; ++vertex) expected.push_back((7 + instance) * 1000 + 4 + vertex);
    }
    CHECK((gpu.capture(pipeline, [&](Commands commands) { vkCmdDraw(commands, size.first, size.second, 4, 7); }) ==
           expected));
  }
}

TEST_CASE("an indirect draw takes its count from memory, and tells the shader its parameters") {
  CapturingGpu gpu;
  const Pipeline pipeline = gpu.capturing_pipeline({
      .vertex =
          capturing_vertex_shader("gl_DrawID * 1000 + gl_BaseInstance * 100 + gl_BaseVertex * 10 + gl_VertexIndex"),
      .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
  });
  const Buffer draws = gpu.buffer<VkDrawIndirectCommand>({{2, 1, 1, 2}, {0, 1, 0, 0}, {1, 1, 3, 4}, {5, 1, 0, 0}});
  const Buffer count = gpu.buffer(std::vector<uint32_t>{3});
  CHECK(gpu.capture(pipeline, [&](Commands commands) {
    vkCmdDrawIndirectCount(commands, draws, 0, count, 0, 4, sizeof(VkDrawIndirectCommand));
  }) == Numbers{211, 212, 2433});
}

TEST_CASE("a full transform feedback buffer takes whole primitives only, and the query tells") {
  CapturingGpu gpu;
  const VkQueryPool pool = gpu.query_pool(VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 1);
  const auto draws = [&](Commands commands) {
    vkCmdBeginQuery(commands, pool, 0, 0);
    vkCmdDraw(commands, 12, 1, 0, 0);
    vkCmdEndQuery(commands, pool, 0);
  };
  CHECK(gpu.capture(index_pipeline(gpu, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST), draws, 8) == Numbers{0, 1, 2, 3, 4, 5});
  CHECK(gpu.query_results(pool, 1, 2) == std::vector<uint64_t>{2, 4});
}

TEST_CASE("a vertex that primitives share is shaded once, and one that none uses is not") {
  CapturingGpu gpu;
  const Buffer runs = gpu.buffer(std::vector<uint32_t>(6));
  const Buffer indices = gpu.buffer<uint16_t>({0, 1, 4, 4, 1, 5});
  const Pipeline pipeline = gpu.capturing_pipeline({
      .vertex = capturing_vertex_shader("atomicAdd(runs[gl_VertexIndex], 1)",
                                        "layout(binding = 0) buffer Runs { int runs[]; };"),
      .bindings = {runs},
  });
  gpu.capture(pipeline, [&](Commands commands) {
    vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(commands, 6, 1, 0, 0, 0);
  });
  CHECK(runs.read<int32_t>() == Numbers{1, 1, 0, 0, 1, 1});
}

}  // namespace scoria::test
