// The operations of platform/simd/simd.h that need an instruction of their own, in AVX2 and FMA.

#pragma once

#include <immintrin.h>

#include <array>
#include <cstdint>

#include "platform/simd/types.h"

namespace scoria::simd {
namespace x86 {

template <typename Vector>
__m256i raw(Vector value) {
  return reinterpret_cast<__m256i>(value);
}

inline Ints ints(__m256i value) { return reinterpret_cast<Ints>(value); }

}  // namespace x86

inline Ints splat(int32_t value) { return x86::ints(_mm256_set1_epi32(value)); }
inline Floats splat(float value) { return _mm256_set1_ps(value); }
inline Floats to_floats(Ints value) { return _mm256_cvtepi32_ps(x86::raw(value)); }
// To nearest even. NaN and what is out of range give INT32_MIN.
inline Ints round_to_ints(Floats value) { return x86::ints(_mm256_cvtps_epi32(value)); }

inline Ints min(Ints a, Ints b) { return x86::ints(_mm256_min_epi32(x86::raw(a), x86::raw(b))); }
inline Ints max(Ints a, Ints b) { return x86::ints(_mm256_max_epi32(x86::raw(a), x86::raw(b))); }
// As in the IR, a NaN in `a` gives `b`.
inline Floats min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
inline Floats max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
inline Floats floor(Floats value) { return _mm256_floor_ps(value); }
inline Floats fma(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }

// (a * b + 0x4000) >> 15, for signed lanes.
inline Shorts multiply_q15(Shorts a, Shorts b) {
  return reinterpret_cast<Shorts>(_mm256_mulhrs_epi16(x86::raw(a), x86::raw(b)));
}

// A bit for each lane, from its top bit.
inline uint32_t lane_bits(Ints mask) { return static_cast<uint32_t>(_mm256_movemask_ps(from_bits(mask))); }
inline uint32_t lane_bits(Bytes mask) { return static_cast<uint32_t>(_mm256_movemask_epi8(x86::raw(mask))); }
inline uint32_t lane_bits(Uints4 mask) {
  return static_cast<uint32_t>(_mm_movemask_ps(reinterpret_cast<__m128>(mask)));
}

// Looks only at the sign bits of the mask.
inline Floats select(Ints mask, Floats a, Floats b) { return _mm256_blendv_ps(b, a, from_bits(mask)); }

inline bool is_zero(Uints4 value) {
  return _mm_testz_si128(reinterpret_cast<__m128i>(value), reinterpret_cast<__m128i>(value)) != 0;
}

// Lane i of the result is values[indices[i]].
inline Uints4 permute(Uints4 values, Uints4 indices) {
  return reinterpret_cast<Uints4>(
      _mm_permutevar_ps(reinterpret_cast<__m128>(values), reinterpret_cast<__m128i>(indices)));
}

// Eight unsigned numbers of one, two or four bytes.
template <typename Unsigned>
Ints load_widened(const Unsigned* source) {
  const auto* vector = reinterpret_cast<const __m128i*>(source);
  if constexpr (sizeof(Unsigned) == 1) return x86::ints(_mm256_cvtepu8_epi32(_mm_loadl_epi64(vector)));
  if constexpr (sizeof(Unsigned) == 2) return x86::ints(_mm256_cvtepu16_epi32(_mm_loadu_si128(vector)));
  return load<Ints>(source);
}

// Saturates.
inline void store_narrowed(uint16_t* target, Ints values) {
  const __m256i words = x86::raw(values);
  store(target, _mm_packus_epi32(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1)));
}

// Bypasses the cache. The target is aligned to the vector; call end_streaming() before another thread may read it.
inline void store_streaming(void* target, Ints values) {
  _mm256_stream_si256(static_cast<__m256i*>(target), x86::raw(values));
}
inline void end_streaming() { _mm_sfence(); }

// The two halves of a vector, each at an address of its own.
inline Floats load_halves(const void* low, const void* high) {
  return _mm256_loadu2_m128(static_cast<const float*>(high), static_cast<const float*>(low));
}
inline void store_halves(void* low, void* high, Floats values) {
  _mm256_storeu2_m128(static_cast<float*>(high), static_cast<float*>(low), values);
}

// Swaps rows and columns of the 4x4 matrix in each half of the vectors.
inline std::array<Floats, 4> transpose_halves(Floats a, Floats b, Floats c, Floats d) {
  const Floats ab_low = _mm256_unpacklo_ps(a, b);
  const Floats ab_high = _mm256_unpackhi_ps(a, b);
  const Floats cd_low = _mm256_unpacklo_ps(c, d);
  const Floats cd_high = _mm256_unpackhi_ps(c, d);
  return {_mm256_shuffle_ps(ab_low, cd_low, 0x44), _mm256_shuffle_ps(ab_low, cd_low, 0xEE),
          _mm256_shuffle_ps(ab_high, cd_high, 0x44), _mm256_shuffle_ps(ab_high, cd_high, 0xEE)};
}

}  // namespace scoria::simd
