#include "api/images/probe.h"

#include <bit>
#include <cmath>
#include <random>

namespace scoria::test {

std::vector<Vec4> probe(Gpu& gpu, const Binding& image, const std::string& type, const std::string& expression,
                        const std::vector<Vec4>& points) {
  const Buffer values = gpu.buffer(points);
  gpu.compute("layout(binding = 0) uniform " + type + R"( image;
    layout(binding = 1) buffer Values { vec4 values[]; };
    layout(local_size_x = 32) in;
    void main() {
      if (gl_GlobalInvocationID.x >= values.length()) return;
      vec4 p = values[gl_GlobalInvocationID.x];
      values[gl_GlobalInvocationID.x] = vec4()" +
                  expression + R"();
    })",
              {image, values}, static_cast<uint32_t>(points.size() + 31) / 32);
  return values.read<Vec4>();
}

void check_near(const std::vector<Vec4>& actual, const std::vector<Vec4>& expected, float margin) {
  REQUIRE(actual.size() == expected.size());
  for (size_t i = 0; i < actual.size(); ++i) {
    bool is_near = true;
    for (size_t c = 0; c < 4; ++c) is_near &= std::abs(actual[i][c] - expected[i][c]) <= margin;
    if (is_near) continue;
    CAPTURE(i, actual[i], expected[i]);
    FAIL_CHECK("a value is off by more than " << margin);
    return;
  }
}

std::vector<Rgba8> random_texels(size_t count, uint32_t seed) {
  std::mt19937 random(seed);
  std::vector<Rgba8> texels(count);
  for (Rgba8& texel : texels) texel = std::bit_cast<Rgba8>(static_cast<uint32_t>(random()));
  return texels;
}

}  // namespace scoria::test
