#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace scoria::benchmark {

inline constexpr uint32_t kNoInstance = ~0u;

// What a ray found. A shadow ray finds only kMiss or kOccluded.
struct Hit {
  float distance;
  uint32_t instance;
  uint32_t primitive;
  std::array<uint16_t, 2> barycentrics;  // 65535 stands for 1

  bool is_miss() const { return instance == kNoInstance; }
};

inline constexpr Hit kMiss{.instance = kNoInstance};
inline constexpr Hit kOccluded{};

inline Hit triangle_hit(float distance, uint32_t instance, uint32_t primitive, float u, float v) {
  const auto quantise = [](float weight) { return static_cast<uint16_t>(static_cast<int>(65535 * weight)); };
  return {distance, instance, primitive, {quantise(u), quantise(v)}};
}

std::vector<uint32_t> words_of(const std::vector<Hit>& hits);

// How two tracers' hits, as words, differ by more than rounding explains; empty if they do not.
std::string hits_difference(const std::vector<uint32_t>& words, const std::vector<uint32_t>& reference);

}  // namespace scoria::benchmark
