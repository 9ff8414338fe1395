// Eight-lane arithmetic for the parts of the renderer that are not generated code.

#pragma once

#include <immintrin.h>

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace scoria::raster::simd {

inline constexpr uint32_t kWidth = 8;

// A comparison gives Ints whose lanes are all set or all clear.
using Ints = int32_t __attribute__((vector_size(32)));
using Floats = float __attribute__((vector_size(32)));

inline __m256i raw(Ints value) { return reinterpret_cast<__m256i>(value); }
inline Ints ints(__m256i value) { return reinterpret_cast<Ints>(value); }
inline Ints bits_of(Floats value) { return reinterpret_cast<Ints>(value); }
inline Floats from_bits(Ints value) { return reinterpret_cast<Floats>(value); }

inline Ints splat(int32_t value) { return ints(_mm256_set1_epi32(value)); }
inline Floats splat(float value) { return _mm256_set1_ps(value); }
inline Floats to_floats(Ints value) { return _mm256_cvtepi32_ps(raw(value)); }
inline Ints round_to_ints(Floats value) { return ints(_mm256_cvtps_epi32(value)); }

// a * b + c * d + e, modulo 2^32.
inline Ints wrapping_dot(Ints a, Ints b, Ints c, Ints d, Ints e) {
  const __m256i sum = _mm256_add_epi32(_mm256_mullo_epi32(raw(a), raw(b)), _mm256_mullo_epi32(raw(c), raw(d)));
  return ints(_mm256_add_epi32(sum, raw(e)));
}

inline Ints min(Ints a, Ints b) { return ints(_mm256_min_epi32(raw(a), raw(b))); }
inline Ints max(Ints a, Ints b) { return ints(_mm256_max_epi32(raw(a), raw(b))); }
// As in the IR, a NaN in `a` gives `b`.
inline Floats min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
inline Floats max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
inline Floats abs(Floats value) { return from_bits(bits_of(value) & INT32_MAX); }
inline Floats floor(Floats value) { return _mm256_floor_ps(value); }
inline Floats fma(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }

// These two look only at the sign bits of the mask.
inline uint32_t lane_bits(Ints mask) { return static_cast<uint32_t>(_mm256_movemask_ps(from_bits(mask))); }
inline Floats select(Ints mask, Floats a, Floats b) { return _mm256_blendv_ps(b, a, from_bits(mask)); }

inline constexpr Ints kLaneIndices = {0, 1, 2, 3, 4, 5, 6, 7};

// Swaps rows and columns of the 4x4 matrix in each half of the vectors.
inline std::array<Floats, 4> transpose_halves(Floats a, Floats b, Floats c, Floats d) {
  const Floats ab_low = _mm256_unpacklo_ps(a, b);
  const Floats ab_high = _mm256_unpackhi_ps(a, b);
  const Floats cd_low = _mm256_unpacklo_ps(c, d);
  const Floats cd_high = _mm256_unpackhi_ps(c, d);
  return {_mm256_shuffle_ps(ab_low, cd_low, 0x44), _mm256_shuffle_ps(ab_low, cd_low, 0xEE),
          _mm256_shuffle_ps(ab_high, cd_high, 0x44), _mm256_shuffle_ps(ab_high, cd_high, 0xEE)};
}

// Four adjacent words from address_of(lane), for each lane.
template <typename AddressOf>
[[gnu::always_inline]] inline std::array<Floats, 4> load_transposed(const AddressOf& address_of) {
  const auto pair = [&](uint32_t lane) -> Floats {
    return _mm256_loadu2_m128(static_cast<const float*>(address_of(lane + 4)),
                              static_cast<const float*>(address_of(lane)));
  };
  return transpose_halves(pair(0), pair(1), pair(2), pair(3));
}

template <typename AddressOf>
[[gnu::always_inline]] inline void store_transposed(const AddressOf& address_of, Floats a, Floats b, Floats c,
                                                    Floats d) {
  const std::array<Floats, 4> pairs = transpose_halves(a, b, c, d);
#pragma GCC unroll 4
  for (uint32_t lane = 0; lane < 4; ++lane) {
    _mm256_storeu2_m128(static_cast<float*>(address_of(lane + 4)), static_cast<float*>(address_of(lane)), pairs[lane]);
  }
}

}  // namespace scoria::raster::simd
