// Vector arithmetic for the parts of the driver that are not generated code. The folder of each instruction set has a
// simd.h that defines the same functions with the same results; what is here is built on those.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "platform/simd/types.h"
#include "platform/simd/x86/simd.h"

namespace scoria::simd {

inline Floats abs(Floats value) { return from_bits(bits_of(value) & INT32_MAX); }

inline Floats4 abs(Floats4 value) { return reinterpret_cast<Floats4>(reinterpret_cast<Ints4>(value) & INT32_MAX); }

inline Floats4 low_half(Floats value) { return __builtin_shufflevector(value, value, 0, 1, 2, 3); }
inline Floats4 high_half(Floats value) { return __builtin_shufflevector(value, value, 4, 5, 6, 7); }
inline Floats join_halves(Floats4 low, Floats4 high) {
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7);
}

// With zero there instead.
inline Floats4 without_last_lane(Floats4 value) { return __builtin_shufflevector(value, Floats4{}, 0, 1, 2, 7); }

// The greatest of the first three lanes, in each of those.
inline Floats4 max_of_three(Floats4 value) {
  return max(max(value, __builtin_shufflevector(value, value, 1, 2, 0, 3)),
             __builtin_shufflevector(value, value, 2, 0, 1, 3));
}

// a * b + c, modulo 2^32.
inline Ints wrapping_multiply_add(Ints a, Ints b, Ints c) {
  const auto wrapping = [](Ints value) { return reinterpret_cast<Uints>(value); };
  return reinterpret_cast<Ints>(wrapping(a) * wrapping(b) + wrapping(c));
}

// a * b + c * d + e, modulo 2^32.
inline Ints wrapping_dot(Ints a, Ints b, Ints c, Ints d, Ints e) {
  return wrapping_multiply_add(a, b, wrapping_multiply_add(c, d, e));
}

// Alternates the lanes of two vectors, within each half: the first four of each, and then the last four.
inline std::array<Shorts, 2> zip_in_halves(Shorts a, Shorts b) {
  return {__builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 8, 24, 9, 25, 10, 26, 11, 27),
          __builtin_shufflevector(a, b, 4, 20, 5, 21, 6, 22, 7, 23, 12, 28, 13, 29, 14, 30, 15, 31)};
}

template <uint32_t kHalf>
Uints4 half_of(Shorts values) {
  const auto words = reinterpret_cast<Uints>(values);
  return __builtin_shufflevector(words, words, 4 * kHalf, 4 * kHalf + 1, 4 * kHalf + 2, 4 * kHalf + 3);
}

// Four adjacent words from address_of(lane), for each lane.
template <typename AddressOf>
[[gnu::always_inline]] inline std::array<Floats, 4> load_transposed(const AddressOf& address_of) {
  const auto pair = [&](uint32_t lane) { return load_halves(address_of(lane), address_of(lane + 4)); };
  return transpose_halves(pair(0), pair(1), pair(2), pair(3));
}

template <typename AddressOf>
[[gnu::always_inline]] inline void store_transposed(const AddressOf& address_of, Floats a, Floats b, Floats c,
                                                    Floats d) {
  const std::array<Floats, 4> pairs = transpose_halves(a, b, c, d);
#pragma GCC unroll 4
  for (uint32_t lane = 0; lane < 4; ++lane) store_halves(address_of(lane), address_of(lane + 4), pairs[lane]);
}

// Copies a 4x4 matrix of 64-bit words, swapping its rows and columns.
[[gnu::always_inline]] inline void transpose_longs(const std::byte* source, size_t source_pitch_bytes,
                                                   std::byte* target, size_t target_pitch_bytes) {
#pragma GCC unroll 2
  for (size_t half = 0; half < 2; ++half) {
    const auto halves_of_rows = [&](size_t row) {
      const std::byte* first = source + row * source_pitch_bytes + half * sizeof(Longs) / 2;
      return reinterpret_cast<Longs>(load_halves(first, first + 2 * source_pitch_bytes));
    };
    const Longs even_rows = halves_of_rows(0);
    const Longs odd_rows = halves_of_rows(1);
    store(target + 2 * half * target_pitch_bytes, __builtin_shufflevector(even_rows, odd_rows, 0, 4, 2, 6));
    store(target + (2 * half + 1) * target_pitch_bytes, __builtin_shufflevector(even_rows, odd_rows, 1, 5, 3, 7));
  }
}

}  // namespace scoria::simd
