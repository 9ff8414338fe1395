#pragma once

#include <immintrin.h>

#include <cstdint>

namespace scoria::simd {

inline uint16_t float_to_half(float value) {
  return static_cast<uint16_t>(_mm_cvtsi128_si32(_mm_cvtps_ph(_mm_set_ss(value), _MM_FROUND_TO_NEAREST_INT)));
}

inline float half_to_float(uint16_t bits) { return _cvtsh_ss(bits); }

inline void floats_to_halves8(uint32_t* out, const float* in) {
  const __m128i halves = _mm256_cvtps_ph(_mm256_loadu_ps(in), _MM_FROUND_TO_NEAREST_INT);
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), _mm256_cvtepu16_epi32(halves));
}

inline void halves_to_floats8(float* out, const uint32_t* in) {
  const __m256i words =
      _mm256_and_si256(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(in)), _mm256_set1_epi32(0xFFFF));
  const __m128i halves = _mm_packus_epi32(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1));
  _mm256_storeu_ps(out, _mm256_cvtph_ps(halves));
}

}  // namespace scoria::simd
