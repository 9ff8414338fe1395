#include <array>

#include "api/harness.h"

namespace scoria::test {

TEST_CASE("a triangle covers the pixels whose centres it holds") {
  Gpu gpu;
  const Buffer vertices = gpu.buffer<float>({-1, -1, 1.1f, -1, -1, 1.1f});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = vertex_shader("layout(location = 0) in vec2 p; void main() { gl_Position = vec4(p, 0, 1); }"),
      .fragment = color_shader("vec4(1, 0, 0, 1)"),
      .vertex_stride_bytes = 8,
      .attributes = {{VK_FORMAT_R32G32_SFLOAT}},
  });
  const auto pixels = gpu.render(4, 4, [&](Commands commands) {
    commands.bind_vertices(vertices);
    commands.draw(pipeline, 3);
  });
  CHECK(pixels.mask(kRed) == "####\n###.\n##..\n#...\n");
}

TEST_CASE("a texture is drawn texel for texel") {
  Gpu gpu;
  const std::vector<Rgba8> texels{kRed, kGreen, kBlue, kWhite};
  const Image texture = gpu.image({.width = 2, .height = 2}, texels);
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment = fragment_shader(R"(
        layout(binding = 0) uniform sampler2D picture;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() { color = texture(picture, uv); })"),
      .bindings = {sampled(texture, gpu.sampler())},
  });
  CHECK(gpu.render(2, 2, [&](Commands commands) { commands.draw(pipeline, 3); }).texels == texels);
}

TEST_CASE("varyings are interpolated in perspective, and have derivatives") {
  Gpu gpu;
  const Image target = gpu.image({.format = VK_FORMAT_R32G32_SFLOAT, .width = 4, .height = 2});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = vertex_shader(R"(
        layout(location = 0) out float t;
        void main() {
          t = gl_VertexIndex / 2;
          gl_Position = vec4(t * 2 - 1, gl_VertexIndex % 2 * 2 - 1, 0, 1) * (1 + 2 * t);
        })"),
      .fragment = fragment_shader(R"(
        layout(location = 0) in float t;
        layout(location = 0) out vec2 color;
        void main() { color = vec2(t, dFdx(t)); })"),
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
      .color_formats = {target.info.format},
  });
  gpu.run([&](Commands commands) {
    commands.begin_rendering({.colors = {target}});
    commands.draw(pipeline, 4);
    commands.end_rendering();
  });
  // w goes from 1 to 3, so at the share s of the width, t = s / (3 - 2 s).
  const double expected[] = {1.0 / 22, 1.0 / 6, 5.0 / 14, 7.0 / 10};
  const auto pixels = gpu.pixels<std::array<float, 2>>(target);
  for (uint32_t x = 0; x < 4; ++x) {
    CHECK(pixels.at(x, 1)[0] == Approx(expected[x]));
    CHECK(pixels.at(x, 1)[1] == Approx(expected[x | 1] - expected[x & 2]));
  }
}

TEST_CASE("indexed instances in a secondary command buffer are depth-tested and blended in order") {
  Gpu gpu;
  const Image color = gpu.image({.width = 4, .height = 4});
  const Image depth = gpu.image({.format = VK_FORMAT_D32_SFLOAT, .width = 4, .height = 4});
  const Buffer indices = gpu.buffer<uint16_t>({0, 1, 2, 2, 1, 3});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = vertex_shader(R"(
        layout(location = 0) flat out vec4 tint;
        void main() {
          tint = vec4(equal(ivec4(gl_InstanceIndex), ivec4(0, 1, 2, 3)));
          gl_Position = vec4(ivec2(gl_VertexIndex / 2, gl_VertexIndex % 2) * 2 - 1,
                             vec3(0.5, 0.75, 0.25)[gl_InstanceIndex], 1);
        })"),
      .fragment = fragment_shader(R"(
        layout(location = 0) flat in vec4 tint;
        layout(location = 0) out vec4 color;
        void main() { color = tint; })"),
      .depth_format = depth.info.format,
      .blend = Blend::Add,
  });
  const VkCommandBufferInheritanceRenderingInfo inherited{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
      .colorAttachmentCount = 1,
      .pColorAttachmentFormats = &color.info.format,
      .depthAttachmentFormat = depth.info.format,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const auto draw_instances = [&](Commands commands) {
    commands.set_viewport(4, 4);
    commands.bind(pipeline);
    vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(commands, 6, 3, 0, 0, 0);
  };
  VkCommandBuffer draws = gpu.record_secondary(draw_instances, {.pNext = &inherited});
  gpu.run([&](Commands commands) {
    commands.begin_rendering(
        {.colors = {color}, .depth = depth, .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT});
    vkCmdExecuteCommands(commands, 1, &draws);
    commands.end_rendering();
  });
  CHECK(gpu.pixels(color).count({255, 0, 255, 0}) == 16);  // the green instance is behind the red
  CHECK(gpu.pixels<float>(depth).count(0.25f) == 16);
}

TEST_CASE("the size of a texture on screen picks its mip level") {
  Gpu gpu;
  const Image texture = gpu.image({.width = 8, .height = 8, .levels = 3});
  const Rgba8 colors[] = {kRed, kGreen, kBlue};
  for (uint32_t level = 0; level < 3; ++level) gpu.write(texture, std::vector(64 >> 2 * level, colors[level]), {level});
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = fullscreen_vertex_shader(),
      .fragment = fragment_shader(R"(
        layout(binding = 0) uniform sampler2D picture;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() { color = texture(picture, uv); })"),
      .bindings = {sampled(texture, gpu.sampler({VK_FILTER_LINEAR}))},
  });
  for (uint32_t level = 0; level < 3; ++level) {
    const uint32_t size = 8 >> level;
    CHECK(gpu.render(size, size, [&](Commands commands) { commands.draw(pipeline, 3); }).count(colors[level]) ==
          size * size);
  }
}

}  // namespace scoria::test
