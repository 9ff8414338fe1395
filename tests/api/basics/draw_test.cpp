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

}  // namespace scoria::test
