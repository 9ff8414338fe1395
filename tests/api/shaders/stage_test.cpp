// Instructions and variables that only the graphics stages have.

#include <algorithm>

#include "api/harness.h"

namespace scoria::test {
namespace {

// Runs the body for each pixel of a 4 by 4 image. It writes to `results`, and `uv` is gl_FragCoord.xy / 4.
std::vector<float> run_fragments(const std::string& body, size_t result_count) {
  Gpu gpu;
  const Buffer results = gpu.buffer(result_count * sizeof(float));
  const Pipeline pipeline = gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(),
                                                   .fragment = fragment_shader(R"(
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    layout(binding = 0) buffer Results { float results[]; };
    void main() {
      ivec2 pixel = ivec2(gl_FragCoord.xy);
      color = vec4(1);)" + body + "}"),
                                                   .bindings = {results}});
  gpu.render(4, 4, [&](Commands commands) { commands.draw(pipeline, 3); });
  return results.read<float>();
}

}  // namespace

TEST_CASE("fine derivatives use the pixel's own row and column, and coarse ones are the same in the whole quad") {
  // In the quad at (2, 0), x * x * (y + 1) is 4 and 9 in the top row, and 8 and 18 below.
  const std::vector<float> results = run_fragments(R"(
    float f = pixel.x * pixel.x * (pixel.y + 1);
    float all[6] = {dFdxFine(f), dFdyFine(f), fwidthFine(f), dFdxCoarse(f), dFdyCoarse(f), fwidthCoarse(f)};
    if (pixel.x == pixel.y + 2) {
      for (int i = 0; i < 6; ++i) results[6 * pixel.y + i] = all[i];
    })",
                                                   12);
  CHECK(std::vector(results.begin(), results.begin() + 3) == std::vector<float>{5, 4, 9});
  CHECK(std::vector(results.begin() + 6, results.begin() + 9) == std::vector<float>{10, 9, 19});
  CHECK(std::equal(results.begin() + 3, results.begin() + 6, results.begin() + 9));
  CHECK((results[3] == 5 || results[3] == 10));
  CHECK((results[4] == 4 || results[4] == 9));
  CHECK(results[5] == results[3] + results[4]);
}

TEST_CASE("an input is interpolated at an offset, at a sample and at the centroid") {
  const std::vector<float> results = run_fragments(R"(
    vec4 points = vec4(interpolateAtOffset(uv, vec2(0.25, -0.5)), interpolateAtSample(uv.x, 0), interpolateAtCentroid(uv[pixel.x]));
    if (pixel == ivec2(1, 2)) {
      for (int i = 0; i < 4; ++i) results[i] = 4 * points[i];
    })",
                                                   4);
  const std::vector<float> expected{1.75, 2, 1.5, 2.5};
  for (size_t index = 0; index < expected.size(); ++index) CHECK(results[index] == Approx(expected[index]));
}

TEST_CASE("a demoted lane still feeds derivatives and writes nothing, and a discarded one stops") {
  CHECK(run_fragments(R"(
    if (pixel.x % 2 == 0) demote;
    float neighbour_is_helper = -dFdxFine(float(helperInvocationEXT()));
    if (pixel.x == 3) discard;
    if (pixel.y == 0) results[pixel.x] = 5 + neighbour_is_helper;)",
                      4) == std::vector<float>{0, 6, 0, 0});
}

}  // namespace scoria::test
