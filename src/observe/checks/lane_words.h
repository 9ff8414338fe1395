#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "base/bits.h"
#include "platform/simd/simd.h"

namespace scoria::observe {

inline constexpr uint32_t kMaxLanes = 32;

using LaneRow = std::array<uint32_t, kMaxLanes>;

// A 32-bit value for each lane of a subgroup, as a log has it: in a row, or else by a stride.
struct LaneWords {
  const uint32_t* row = nullptr;
  uint32_t first = 0;
  uint32_t stride = 0;
  uint32_t width = 0;  // a multiple of the vector's

  uint32_t operator[](uint32_t lane) const { return row != nullptr ? row[lane] : first + lane * stride; }

  [[gnu::always_inline]] simd::Uints vector_at(uint32_t lane) const {
    if (row != nullptr) return simd::load<simd::Uints>(row + lane);
    return first + (reinterpret_cast<simd::Uints>(simd::kLaneIndices) + lane) * stride;
  }

  [[gnu::always_inline]] void copy_to(LaneRow& target) const {
    for (uint32_t lane = 0; lane < width; lane += simd::kWidth) simd::store(&target[lane], vector_at(lane));
  }

  const uint32_t* as_row(LaneRow& storage) const {
    if (row != nullptr) return row;
    copy_to(storage);
    return storage.data();
  }

  // These give a bit for each lane.
  template <typename Test>
  uint32_t lanes_where(Test test) const {
    uint32_t lanes = 0;
    for (uint32_t lane = 0; lane < width; lane += simd::kWidth) lanes |= simd::lane_bits(test(vector_at(lane))) << lane;
    return lanes;
  }

  // Of `lanes`, those that follow another of them and hold `step` more.
  [[gnu::always_inline]] uint32_t lanes_after_step(uint32_t lanes, uint32_t step) const {
    if (row == nullptr) return stride == step ? lanes & lanes << 1 : 0;
    const auto head = simd::load<simd::Uints>(row);
    uint32_t found = simd::lane_bits(head - __builtin_shufflevector(head, head, 0, 0, 1, 2, 3, 4, 5, 6) == step);
    for (uint32_t lane = simd::kWidth; lane < width; lane += simd::kWidth) {
      const simd::Uints steps = simd::load<simd::Uints>(row + lane) - simd::load<simd::Uints>(row + lane - 1);
      found |= simd::lane_bits(steps == step) << lane;
    }
    return found & lanes & lanes << 1;
  }
};

// Where the lanes of one instruction touch memory: each at the base plus its offset.
struct LaneAddresses {
  uint32_t lanes = 0;
  uint64_t base = 0;
  LaneWords offsets;

  uint64_t operator[](uint32_t lane) const { return base + offsets[lane]; }
};

// Calls visit(first lane, count) for each of the lanes that is not in `followers`, with the followers right after it.
template <typename Visit>
[[gnu::always_inline]] inline void for_each_lane_run(uint32_t lanes, uint32_t followers, Visit visit) {
  for_each_bit(lanes & ~followers, [&](uint32_t lane) {
    visit(lane, 1 + static_cast<uint32_t>(std::countr_one(uint64_t{followers} >> (lane + 1))));
  });
}

}  // namespace scoria::observe
