#pragma once

#include <array>
#include <cstdint>

namespace scoria::raster {

// The last plan for each hash of a draw's state and shader. Draws that are not sorted by pipeline, as generated ones
// seldom are, then share plans as consecutive draws do.
template <typename Plan>
class RecentPlans {
 public:
  // Null, or a plan that the caller must check: it may be that of another state and shader.
  const Plan*& slot(const void* state, const void* shader) {
    constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    const uint64_t key = reinterpret_cast<uintptr_t>(state) * kGoldenRatio + reinterpret_cast<uintptr_t>(shader);
    return plans_[key * kGoldenRatio >> (64 - kSlotBits)];
  }

  void clear() { plans_.fill(nullptr); }

 private:
  static constexpr uint32_t kSlotBits = 6;

  std::array<const Plan*, size_t{1} << kSlotBits> plans_{};
};

}  // namespace scoria::raster
