// Functions that are not inlined, using what each stage offers.

#include "api/harness.h"

namespace scoria::test {

TEST_CASE("a function of a fragment shader samples, takes derivatives, writes outputs, demotes and discards") {
  Gpu gpu;
  const Image dark = gpu.image({.format = VK_FORMAT_R8_UNORM}, std::vector<uint8_t>{10});
  const Image light = gpu.image({.format = VK_FORMAT_R8G8_UNORM}, std::vector<uint8_t>{200, 0});
  const Buffer count = gpu.buffer(std::vector<uint32_t>{0});
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                             .fragment = without_inlining(fragment_shader(R"(
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    layout(binding = 0) uniform sampler2D dark;
    layout(binding = 1) uniform sampler2D light;
    layout(binding = 2) buffer Count { uint survivors; };
    float red_of(sampler2D image) { return texture(image, uv).r; }
    float slope(float x) { return dFdxFine(x); }
    void demote_in(int row) { if (int(gl_FragCoord.y) == row && gl_FragCoord.x < 1) demote; }
    void discard_in(int column) { if (int(gl_FragCoord.x) == column) discard; }
    void finish(int column) { discard_in(column); color.a = 1; }
    void main() {
      demote_in(2);
      color.rgb = vec3(red_of(dark), red_of(light), slope(uv.x) * 80 / 255);
      finish(3);
      atomicAdd(survivors, 1);
    })")),
                             .bindings = {sampled(dark, gpu.sampler()), sampled(light, gpu.sampler()), count}});
  const Pixels<Rgba8> pixels = gpu.render(4, 4, [&](Commands commands) { commands.draw(pipeline, 3); });
  CHECK(pixels.count({10, 200, 20, 255}) == 11);
  CHECK(pixels.count({0, 0, 0, 0}) == 5);
  CHECK(count.read<uint32_t>().at(0) == 11);
}

// The control shader's two vertices hold 3 and 13. The geometry shader draws a point for each end of the line.
TEST_CASE("functions read inputs and write outputs in the vertex, tessellation and geometry stages") {
  Gpu gpu;
  const Pipeline pipeline = gpu.graphics_pipeline({
      .vertex = without_inlining(vertex_shader(R"(
        layout(location = 0) out int value;
        void add(int x) { value += x * gl_VertexIndex + 1; }
        void main() { value = 0; add(4); add(6); })")),
      .tessellation_control = without_inlining(tessellation_control_shader(R"(
        layout(vertices = 2) out;
        layout(location = 0) in int value[];
        layout(location = 0) out int changed[];
        void pass_on(int x) { changed[gl_InvocationID] = value[gl_InvocationID] + x; }
        void set_level(int index) { gl_TessLevelOuter[index] = 1; }
        void main() { pass_on(1); barrier(); set_level(0); set_level(1); })")),
      .tessellation_evaluation = without_inlining(tessellation_evaluation_shader(R"(
        layout(isolines) in;
        layout(location = 0) in int changed[];
        layout(location = 0) out int value;
        int share_of(int corner) { return int(gl_TessCoord.x) == corner ? changed[corner] : 0; }
        void main() { value = share_of(0) + share_of(1); })")),
      .geometry = without_inlining(geometry_shader(R"(
        layout(lines) in;
        layout(points, max_vertices = 3) out;
        layout(location = 0) in int value[];
        layout(location = 0) flat out int red;
        void emit(int corner) {
          if (corner > 1) return;
          red = value[corner];
          gl_Position = vec4(corner - 0.5, 0, 0, 1);
          gl_PointSize = 1;
          EmitVertex();
        }
        void main() { emit(0); emit(2); emit(1); })")),
      .fragment = fragment_shader(R"(
        layout(location = 0) flat in int red;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(red / 255.0, 0, 0, 1); })"),
      .patch_points = 2,
  });
  const Pixels<Rgba8> pixels = gpu.render(2, 1, [&](Commands commands) { commands.draw(pipeline, 2); });
  CHECK(pixels.count({3, 0, 0, 255}) == 1);
  CHECK(pixels.count({13, 0, 0, 255}) == 1);
}

}  // namespace scoria::test
