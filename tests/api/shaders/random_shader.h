#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace scoria::test {

// A compute shader with random expressions of mixed types, branches, loops, switches, calls and arrays, and the same
// program for the host. Nothing in it is undefined, and it always ends.
//
// Binding 0 has an input word for each invocation. Binding 1 has kOutputs 64-bit results for each.
struct RandomShader {
  static constexpr uint32_t kWorkgroupSize = 24;  // so that the last subgroup is partly filled
  static constexpr uint32_t kExactOutputs = 12;
  // The last comes from functions whose results Vulkan does not fix, such as sin. Nothing else depends on it.
  static constexpr uint32_t kOutputs = kExactOutputs + 1;

  explicit RandomShader(uint32_t seed);

  std::string glsl;
  // The first kExactOutputs results of one invocation.
  std::function<std::vector<uint64_t>(uint32_t invocation, const std::vector<uint32_t>& inputs)> evaluate;
};

}  // namespace scoria::test
