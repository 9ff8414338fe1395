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
// The same towards zero.
inline Ints truncate_to_ints(Floats value) { return x86::ints(_mm256_cvttps_epi32(value)); }

inline Ints min(Ints a, Ints b) { return x86::ints(_mm256_min_epi32(x86::raw(a), x86::raw(b))); }
inline Ints max(Ints a, Ints b) { return x86::ints(_mm256_max_epi32(x86::raw(a), x86::raw(b))); }
// As in the IR, a NaN in `a` gives `b`.
inline Floats min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
inline Floats max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
inline Floats4 min(Floats4 a, Floats4 b) { return _mm_min_ps(a, b); }
inline Floats4 max(Floats4 a, Floats4 b) { return _mm_max_ps(a, b); }
inline Floats floor(Floats value) { return _mm256_floor_ps(value); }
inline Floats fma(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }

// A count of 32 or more gives 0. It must not be negative.
inline Ints shift_left(Ints values, Ints counts) {
  return x86::ints(_mm256_sllv_epi32(x86::raw(values), x86::raw(counts)));
}

// (a * b + 0x4000) >> 15, for signed lanes.
inline Shorts multiply_q15(Shorts a, Shorts b) {
  return reinterpret_cast<Shorts>(_mm256_mulhrs_epi16(x86::raw(a), x86::raw(b)));
}

// A bit for each lane, from its top bit.
inline uint32_t lane_bits(Ints mask) { return static_cast<uint32_t>(_mm256_movemask_ps(from_bits(mask))); }
inline uint32_t lane_bits(Bytes mask) { return static_cast<uint32_t>(_mm256_movemask_epi8(x86::raw(mask))); }
inline uint32_t lane_bits(Ints4 mask) { return static_cast<uint32_t>(_mm_movemask_ps(reinterpret_cast<__m128>(mask))); }
inline uint32_t lane_bits(Uints4 mask) {
  return static_cast<uint32_t>(_mm_movemask_ps(reinterpret_cast<__m128>(mask)));
}

// For each half of the vector, a bit for each of its eight lanes that is not zero.
inline std::array<uint8_t, 2> nonzero_lanes_of_halves(Shorts values) {
  const __m256i zeros = x86::raw(values == 0);
  const uint32_t bits = ~static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_packs_epi16(zeros, zeros)));
  return {static_cast<uint8_t>(bits), static_cast<uint8_t>(bits >> 16)};
}

// Looks only at the sign bits of the mask.
inline Floats select(Ints mask, Floats a, Floats b) { return _mm256_blendv_ps(b, a, from_bits(mask)); }

inline bool is_zero(Shorts value) { return _mm256_testz_si256(x86::raw(value), x86::raw(value)) != 0; }
inline bool is_zero(Uints4 value) {
  return _mm_testz_si128(reinterpret_cast<__m128i>(value), reinterpret_cast<__m128i>(value)) != 0;
}

// Lane i of the result is values[indices[i]], with the index taken modulo the number of lanes.
inline Uints4 permute(Uints4 values, Uints4 indices) {
  return reinterpret_cast<Uints4>(
      _mm_permutevar_ps(reinterpret_cast<__m128>(values), reinterpret_cast<__m128i>(indices)));
}
inline Floats4 permute(Floats4 values, Ints4 indices) {
  return _mm_permutevar_ps(values, reinterpret_cast<__m128i>(indices));
}
inline Ints permute(Ints values, Ints indices) {
  return x86::ints(_mm256_permutevar8x32_epi32(x86::raw(values), x86::raw(indices)));
}

// The same for bytes, within each half of the vector. The indices are below 16.
inline Bytes permute_in_halves(Bytes values, Bytes indices) {
  return reinterpret_cast<Bytes>(_mm256_shuffle_epi8(x86::raw(values), x86::raw(indices)));
}

// Fills each half of the vector with its own lane of that index, which is below 4.
inline Floats spread_in_halves(Floats values, uint32_t index) {
  return _mm256_permutevar_ps(values, _mm256_set1_epi32(static_cast<int32_t>(index)));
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

// Asks for the cache line, at any address. GCC drops the calls of a function that only has __builtin_prefetch.
inline void prefetch(const void* address) { asm volatile("prefetcht0 (%0)" : : "r"(address)); }
inline void prefetch_four_lines(uintptr_t address) {
  asm volatile("prefetcht0 (%0)\n prefetcht0 64(%0)\n prefetcht0 128(%0)\n prefetcht0 192(%0)" : : "r"(address));
}
// The same for a line that is needed later, so that it need not take room in the first level.
inline void prefetch_for_later(const void* address) { asm volatile("prefetcht1 (%0)" : : "r"(address)); }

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
