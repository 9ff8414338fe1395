// A shader whose loop waits on its own arithmetic runs two subgroups as one. Nothing may show it.

#include "api/harness.h"

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

const std::string kScramble = R"(
  uint scramble(uint x, uint rounds) {
    for (uint round = 0; round < rounds; ++round) x = ((x * x + 1) * x + 2) * x + 3;
    return x;
  })";

uint32_t scramble(uint32_t x, uint32_t rounds) {
  for (uint32_t round = 0; round < rounds; ++round) x = ((x * x + 1) * x + 2) * x + 3;
  return x;
}

}  // namespace

TEST_CASE("a compute shader with a long chain in its loop keeps its results and its subgroup size") {
  struct Row {
    const char* expression;
    uint32_t (*expected)(uint32_t);
  };
  constexpr Row kRows[] = {
      {"0", [](uint32_t) { return 0U; }},
      {"gl_SubgroupSize", [](uint32_t) { return 16U; }},
      {"subgroupBroadcastFirst(i)", [](uint32_t i) { return i / 16 * 16; }},
  };
  Gpu gpu;
  for (const Row& row : kRows) {
    const Buffer results = gpu.buffer(128 * sizeof(uint32_t));
    gpu.compute("layout(local_size_x = 64) in; layout(binding = 0) buffer Results { uint results[]; };" + kScramble +
                    "void main() { uint i = gl_GlobalInvocationID.x; results[i] = scramble(i, i % 7) + " +
                    row.expression + "; }",
                {results}, 2);
    Words expected;
    for (uint32_t i = 0; i < 128; ++i) expected.push_back(scramble(i, i % 7) + row.expected(i));
    CAPTURE(row.expression);
    CHECK(results.read<uint32_t>() == expected);
  }
}

TEST_CASE("a fragment shader with a long chain in its loop shades, differentiates and discards each pixel") {
  Gpu gpu;
  const Pipeline pipeline =
      gpu.graphics_pipeline({.vertex = fullscreen_vertex_shader(), .fragment = fragment_shader(kScramble + R"(
    layout(location = 0) out vec4 color;
    void main() {
      uvec2 pixel = uvec2(gl_FragCoord.xy);
      float red = scramble(pixel.x, pixel.y % 5) % 256, green = dFdyFine(3.0 * pixel.y);
      if (pixel.x == pixel.y) discard;
      color = vec4(red, green, 0, 255) / 255;
    })")});
  // In the large pass, a subgroup is two squares of 4 by 4 pixels, and the last tiles have an odd number of them.
  const uint32_t size = GENERATE(19, 540);
  const Pixels<Rgba8> pixels = gpu.render(size, size, [&](Commands commands) { commands.draw(pipeline, 3); });
  uint32_t wrong = 0;
  for (uint32_t y = 0; y < size; ++y) {
    for (uint32_t x = 0; x < size; ++x) {
      const Rgba8 expected = x == y ? Rgba8{} : Rgba8{static_cast<uint8_t>(scramble(x, y % 5)), 3, 0, 255};
      wrong += pixels.at(x, y) == expected ? 0 : 1;
    }
  }
  CHECK(wrong == 0);
}

}  // namespace scoria::test
