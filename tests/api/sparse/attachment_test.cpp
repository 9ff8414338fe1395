// Rendering to sparse images with unbound blocks.

#include "api/harness/extended_gpu.h"
#include "api/sparse/checkerboard.h"

namespace scoria::test {
namespace {

// Each instance covers the viewport: the first at depth 0.75 in red, and the second at 0.25 in green.
constexpr const char* kTwoLayers = R"(
  layout(location = 0) out vec4 color;
  void main() {
    gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0.75 - 0.5 * gl_InstanceIndex, 1);
    color = vec4(1 - gl_InstanceIndex, gl_InstanceIndex, 0, 1);
  })";
constexpr const char* kPassColor =
    "layout(location = 0) in vec4 given; layout(location = 0) out vec4 color; void main() { color = given; }";

}  // namespace

TEST_CASE("unbound blocks of attachments drop colours, and test as a depth of zero") {
  Gpu gpu;
  const Checkerboard color(gpu, {.width = 260, .height = 130}, {128, 128, 1});
  const Checkerboard depth(gpu, {.format = VK_FORMAT_D16_UNORM, .width = 260, .height = 130}, {256, 128, 1});
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = vertex_shader(kTwoLayers),
                                                   .fragment = fragment_shader(kPassColor),
                                                   .depth_format = VK_FORMAT_D16_UNORM,
                                                   .depth_compare = VK_COMPARE_OP_GREATER});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {color.image}, .depth = depth.image, .clear_depth = {0.5F}});
    commands.draw(pipeline, 3, 2);
    commands.end_rendering();
  });
  // The second layer passes only where neither the clear nor the first has left its depth.
  const auto shown = [&](uint32_t x, uint32_t y, uint32_t) { return depth.is_resident(x, y) ? kRed : kGreen; };
  CHECK((gpu.read<Rgba8>(color.image) == color.texels(shown)));
  CHECK(
      (gpu.read<uint16_t>(depth.image) == depth.texels([](uint32_t, uint32_t, uint32_t) { return uint16_t{49151}; })));
}

TEST_CASE("a multisampled sparse attachment is resolved and fetched with zeros for its unbound blocks") {
  Gpu gpu;
  const VkSampleCountFlagBits samples = GENERATE(VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT);
  const Checkerboard board(gpu, {.width = 130, .height = 70, .samples = samples}, {256U / samples, 64, 1});
  const Image resolved = gpu.image({.width = 130, .height = 70});
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                             .fragment = color_shader("vec4(floor(gl_FragCoord.xy), gl_SampleID * 2, 255) / 255"),
                             .samples = samples});
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {board.image}, .resolve = resolved});
    commands.draw(pipeline, 3);
    commands.end_rendering();
  });
  const auto with_blue = [&](uint8_t blue) {
    return board.texels([blue](uint8_t x, uint8_t y, uint32_t) { return Rgba8{x, y, blue, 255}; });
  };
  CHECK((gpu.read<Rgba8>(resolved) == with_blue(samples - 1)));

  gpu.compute(R"(
    layout(local_size_x = 13) in;
    layout(binding = 0) uniform sampler2DMS samples;
    layout(binding = 1, rgba8) uniform image2D result;
    void main() {
      ivec2 at = ivec2(gl_GlobalInvocationID);
      imageStore(result, at, texelFetch(samples, at, 3));
    })",
              {sampled(board.image, gpu.sampler()), resolved}, 10, 70);
  CHECK((gpu.read<Rgba8>(resolved) == with_blue(6)));
}

TEST_CASE("a draw that reads its sparse attachment in rasterisation order sees the primitives before") {
  ExtendedGpu gpu({{"VK_KHR_dynamic_rendering_local_read",
                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR},
                   {"VK_EXT_rasterization_order_attachment_access",
                    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_FEATURES_EXT}},
                  Validate::No);
  const Checkerboard board(gpu, {.format = VK_FORMAT_R32_UINT, .width = 140, .height = 128}, {128, 128, 1}, 1);
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment = fragment_shader(R"(
        layout(binding = 0, input_attachment_index = 0) uniform usubpassInput earlier;
        layout(location = 0) out uint count;
        void main() { count = subpassLoad(earlier).x + 1; })"),
      .bindings = {{board.image, VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT}},
      .color_formats = {VK_FORMAT_R32_UINT},
      .adjust =
          [](GraphicsPipelineState& state) {
            state.blend.flags = VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
          },
  });
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {board.image}, .clear_color = {.uint32 = {10}}});
    commands.draw(pipeline, 3, 3);
    commands.end_rendering();
  });
  CHECK((gpu.read<uint32_t>(board.image) == board.texels([](uint32_t, uint32_t, uint32_t) { return 13U; })));
}

}  // namespace scoria::test
