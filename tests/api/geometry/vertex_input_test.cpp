#include "api/geometry/capture.h"

namespace scoria::test {
namespace {

GraphicsPipelineInfo points_of(const std::string& type, const std::string& expression, VkFormat format,
                               uint32_t stride_bytes) {
  return {.vertex = capturing_vertex_shader(expression, "layout(location = 0) in " + type + " a;"),
          .vertex_stride_bytes = stride_bytes,
          .attributes = {{format}},
          .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
}

}  // namespace

TEST_CASE("attributes are converted, and missing components filled in") {
  CapturingGpu gpu;
  const auto first = [&](const GraphicsPipelineInfo& info, const Buffer& vertices) {
    return gpu.capture(gpu.capturing_pipeline(info), [&](Commands commands) {
      commands.bind_vertices(vertices);
      vkCmdDraw(commands, 1, 1, 1, 0);
    });
  };
  const std::string digits = "int(round(dot(vec4(a), vec4(1000, 100, 10, 1))))";
  CHECK(first(points_of("ivec4", digits, VK_FORMAT_R16G16_SINT, 4), gpu.buffer<int16_t>({0, 0, 3, -2})) ==
        Numbers{2801});
  CHECK(first(points_of("vec4", digits, VK_FORMAT_B8G8R8A8_UNORM, 4),
              gpu.buffer<uint8_t>({0, 0, 0, 0, 255, 0, 51, 0})) == Numbers{210});
  CHECK(first(points_of("dvec4", digits, VK_FORMAT_R64G64B64A64_SFLOAT, 32),
              gpu.buffer<double>({0, 0, 0, 0, 1, 2, 3, 4})) == Numbers{1234});
}

TEST_CASE("a divisor counts instances from the first one") {
  CapturingGpu gpu;
  const Buffer vertices = gpu.buffer<int32_t>({10, 11, 12, 13, 14, 15, 16});
  const auto values = [&](uint32_t divisor) {
    const VkVertexInputBindingDivisorDescriptionEXT description{0, divisor};
    const VkPipelineVertexInputDivisorStateCreateInfoEXT divisors{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT, nullptr, 1, &description};
    GraphicsPipelineInfo info = points_of("int", "a", VK_FORMAT_R32_SINT, 4);
    info.adjust = [&](GraphicsPipelineState& state) {
      state.vertex_bindings[0].inputRate = VK_VERTEX_INPUT_RATE_INSTANCE;
      state.vertex_input.pNext = &divisors;
    };
    return gpu.capture(gpu.capturing_pipeline(info), [&](Commands commands) {
      commands.bind_vertices(vertices);
      vkCmdDraw(commands, 1, 5, 0, 1);
    });
  };
  CHECK(values(1) == Numbers{11, 12, 13, 14, 15});
  CHECK(values(2) == Numbers{11, 11, 12, 12, 13});
  CHECK(values(0) == Numbers{11, 11, 11, 11, 11});
}

TEST_CASE("a vertex outside its buffer reads zeros, even where its offset would wrap round") {
  CapturingGpu gpu(true);
  const Buffer vertices = gpu.buffer<int32_t>({1, 2, 3, 4, 5});
  const Buffer indices = gpu.buffer<uint32_t>({1, 2, 3, 0x20000000, 0xFFFFFFFF, 0});
  const Pipeline pipeline = gpu.capturing_pipeline(points_of("ivec2", "a.x * 10 + a.y", VK_FORMAT_R32G32_SINT, 8));
  CHECK(gpu.capture(pipeline, [&](Commands commands) {
    commands.bind_vertices(vertices);
    vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands, 6, 1, 0, 0, 0);
  }) == Numbers{34, 0, 0, 0, 0, 12});
}

TEST_CASE("each draw keeps the buffers and strides that were bound when it was recorded") {
  CapturingGpu gpu;
  const Buffer vertices = gpu.buffer<int32_t>({1, 2, 3, 4, 5, 6});
  GraphicsPipelineInfo info = points_of("int", "a", VK_FORMAT_R32_SINT, 4);
  info.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
  CHECK(gpu.capture(gpu.capturing_pipeline(info), [&](Commands commands) {
    for (const VkDeviceSize bytes : {4, 8, 0}) {
      vkCmdBindVertexBuffers2(commands, 0, 1, &vertices.handle, &bytes, nullptr, &bytes);
      vkCmdDraw(commands, 2, 1, 0, 0);
    }
  }) == Numbers{2, 3, 3, 5, 1, 1});
}

}  // namespace scoria::test
