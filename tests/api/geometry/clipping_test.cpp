#include <cmath>
#include <string>
#include <vector>

#include "api/harness.h"

namespace scoria::test {
namespace {

// Four floats a vertex. `statements` may use the position `p`.
Pixels<Rgba8> draw(Gpu& gpu, const std::vector<float>& positions, const std::string& statements = "",
                   GraphicsPipelineInfo info = {}, uint32_t size = 4) {
  info.vertex = vertex_shader(R"(
    layout(location = 0) in vec4 p;
    layout(location = 0) out float smooth_value;
    layout(location = 1) out float window_value;
    void main() { gl_Position = p; gl_PointSize = 1; smooth_value = 0; window_value = 0; )" +
                              statements + "}");
  if (info.fragment.empty()) info.fragment = color_shader("vec4(1, 0, 0, 1)");
  info.vertex_stride_bytes = 16;
  info.attributes = {{VK_FORMAT_R32G32B32A32_SFLOAT}};
  const Pipeline pipeline = gpu.graphics_pipeline(info);
  const Buffer vertices = gpu.buffer(positions);
  return gpu.render(size, size, [&](Commands commands) {
    commands.bind_vertices(vertices);
    commands.draw(pipeline, static_cast<uint32_t>(positions.size() / 4));
  });
}

// Covers the viewport; depth runs from -0.5 at its left to 1.5 at its right.
const std::vector<float> kRamp{-1, -1, -0.5, 1, 3, -1, 3.5, 1, -1, 3, -0.5, 1};

}  // namespace

TEST_CASE("the near and far planes clip, unless depth is clamped") {
  Gpu gpu;
  CHECK(draw(gpu, kRamp).mask(kRed) == ".##.\n.##.\n.##.\n.##.\n");
  const auto clamp = [](GraphicsPipelineState& state) { state.rasterization.depthClampEnable = VK_TRUE; };
  CHECK(draw(gpu, kRamp, "", {.adjust = clamp}).count(kRed) == 16);
}

TEST_CASE("a clip distance cuts a triangle, and a cull distance only ever drops a whole one") {
  Gpu gpu;
  const std::string flat = "gl_Position.z = 0.5;";
  CHECK(draw(gpu, kRamp, flat + "gl_ClipDistance[0] = p.x; gl_ClipDistance[1] = 0.5 - p.y;").mask(kRed) ==
        "..##\n..##\n..##\n....\n");
  CHECK(draw(gpu, kRamp, flat + "gl_CullDistance[0] = p.x;").count(kRed) == 16);
  CHECK(draw(gpu, kRamp, flat + "gl_CullDistance[0] = 1; gl_CullDistance[1] = p.x - 4;").count(kRed) == 0);
}

TEST_CASE("huge triangles, and ones that reach behind the eye, keep their visible part") {
  Gpu gpu;
  CHECK(draw(gpu, {0, -1e9F, 0.5, 1, 1e9F, 0, 0.5, 1, 0, 1e9F, 0.5, 1}).mask(kRed) == "..##\n..##\n..##\n..##\n");
  // A floor one unit below the eye, from behind it to far ahead: it fills the view below the horizon.
  CHECK(draw(gpu, {-1000, 1, 0, -10, 1000, 1, 0, -10, 0, 1, 0, 1000}).mask(kRed) == "....\n....\n####\n####\n");
}

TEST_CASE("a position that is not finite drops its primitive, and no other") {
  Gpu gpu;
  for (const float bad : {NAN, INFINITY, -INFINITY}) {
    for (size_t component = 0; component < 3; ++component) {
      std::vector<float> positions{-1, -1, 0, 1, 3,    -1, 0, 1, -1, 3,    0, 1,
                                   -1, -1, 0, 1, 0.1F, -1, 0, 1, -1, 0.1F, 0, 1};
      positions[component] = bad;
      CHECK(draw(gpu, positions).mask(kRed) == "##..\n#...\n....\n....\n");
    }
  }
}

TEST_CASE("clipping leaves interpolated values as they were") {
  Gpu gpu;
  const GraphicsPipelineInfo info{.fragment = fragment_shader(R"(
    layout(location = 0) in float smooth_value;
    layout(location = 1) noperspective in float window_value;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(smooth_value, window_value, 0, 1); })")};
  // The second vertex is at x = 3 with w = 4, so at the pixel of x = 0.75 its share of the window is 7/16.
  const auto pixels = draw(gpu, {-1, -1, 0, 1, 12, -4, 0, 4, -1, 3, 0, 1},
                           "smooth_value = window_value = float(gl_VertexIndex == 1); gl_ClipDistance[0] = p.x;", info);
  const double perspective = 7.0 / 4 / (7.0 / 4 + 9);
  const Rgba8 expected{static_cast<uint8_t>(std::lround(255 * perspective)), 112, 0, 255};
  CHECK(distance(pixels.at(3, 1), expected) <= 1);
  CHECK(pixels.at(1, 1) == kClear);
}

TEST_CASE("clipped triangles that share edges cover each pixel once") {
  Gpu gpu;
  std::vector<float> fan{0.13F, -0.21F, 0.5, 1};
  for (int i = 0; i <= 7; ++i) {
    const float angle = static_cast<float>(i % 7) * 0.8976F;
    const float radius = i % 7 % 2 == 0 ? 3e5F : 40;
    fan.insert(fan.end(), {radius * std::cos(angle), radius * std::sin(angle), radius * 0.01F, 1});
  }
  const GraphicsPipelineInfo info{
      .fragment = color_shader("vec4(0.2)"), .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, .blend = Blend::Add};
  CHECK(draw(gpu, fan, "", info, 64).count({51, 51, 51, 51}) == 64 * 64);
}

TEST_CASE("lines are cut and points dropped at the planes") {
  Gpu gpu;
  const auto lines = draw(gpu, {-9, -0.25, 0.5, 1, 9, -0.25, 0.5, 1}, "gl_ClipDistance[0] = p.x + 0.5;",
                          {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST});
  CHECK(lines.mask(kRed) == "....\n.###\n....\n....\n");
  const auto points = draw(gpu, {-0.75, -0.75, 0.5, 1, 0.25, 0.25, 1.5, 1, -0.75, -0.75, -0.5, -1}, "",
                           {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
  CHECK(points.mask(kRed) == "#...\n....\n....\n....\n");
}

}  // namespace scoria::test
