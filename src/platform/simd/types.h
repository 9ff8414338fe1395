// The vector types of platform/simd. The compiler gives them the usual operators, on any processor.

#pragma once

#include <cstdint>
#include <cstring>

namespace scoria::simd {

inline constexpr uint32_t kWidth = 8;
inline constexpr uint32_t kCacheLineBytes = 64;

// A comparison gives signed integers whose lanes are all set or all clear.
using Ints = int32_t __attribute__((vector_size(32)));
using Uints = uint32_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));
using Shorts = uint16_t __attribute__((vector_size(32)));  // sixteen lanes
using Bytes = uint8_t __attribute__((vector_size(32)));    // thirty-two lanes
using Longs = uint64_t __attribute__((vector_size(32)));   // four lanes
using Uints4 = uint32_t __attribute__((vector_size(16)));  // four lanes
using Ints4 = int32_t __attribute__((vector_size(16)));
using Floats4 = float __attribute__((vector_size(16)));

inline constexpr Ints kLaneIndices = {0, 1, 2, 3, 4, 5, 6, 7};

inline Ints bits_of(Floats value) { return reinterpret_cast<Ints>(value); }
inline Floats from_bits(Ints value) { return reinterpret_cast<Floats>(value); }

// These two need no alignment.
template <typename Vector>
Vector load(const void* source) {
  Vector vector;
  std::memcpy(&vector, source, sizeof vector);
  return vector;
}

template <typename Vector>
void store(void* target, Vector vector) {
  std::memcpy(target, &vector, sizeof vector);
}

}  // namespace scoria::simd
