#pragma once

#include <immintrin.h>

#include <cstdint>

namespace scoria::simd {

// An AVX2 register of 32-bit words, for code that is written once for several widths. Most functions take floats as
// their bits. Nothing needs alignment.
struct Register256 {
  static constexpr uint32_t kLanes = 8;
  static constexpr uint32_t kCount = 16;  // how many the processor has
  using Words = uint32_t __attribute__((vector_size(32)));
  using Floats = float __attribute__((vector_size(32)));
  using Shorts = uint16_t __attribute__((vector_size(32)));
  using Ints = int32_t __attribute__((vector_size(32)));

  static Words load(const void* from) { return Words(_mm256_loadu_si256(static_cast<const __m256i_u*>(from))); }
  static void store(void* to, Words words) { _mm256_storeu_si256(static_cast<__m256i_u*>(to), __m256i(words)); }
  static Words broadcast(const uint32_t* from) {
    return Words(_mm256_broadcast_ss(reinterpret_cast<const float*>(from)));
  }

  // Halves become floats, and integers are zero-extended. Storing rounds to nearest even, or keeps the low bits.
  static Words load_halves(const void* from) { return Words(_mm256_cvtph_ps(load128(from))); }
  static Words load_shorts(const void* from) { return Words(_mm256_cvtepu16_epi32(load128(from))); }
  static Words load_bytes(const void* from) { return Words(_mm256_cvtepu8_epi32(_mm_loadu_si64(from))); }
  static void store_halves(void* to, Words floats) { _mm_storeu_si128(static_cast<__m128i_u*>(to), halves(floats)); }
  static void store_shorts(void* to, Words words) { _mm_storeu_si128(static_cast<__m128i_u*>(to), shorts(words)); }
  static void store_bytes(void* to, Words words) {
    const __m128i wide = shorts(words & 0xFF);
    _mm_storeu_si64(to, _mm_packus_epi16(wide, wide));
  }

  static Words round_to_half(Words floats) { return Words(_mm256_cvtph_ps(halves(floats))); }
  static Floats fused_multiply_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
  // The words of both, one after the other. Each must fit 16 bits.
  static Words pack_shorts(Words low, Words high) {
    return Words(_mm256_permute4x64_epi64(_mm256_packus_epi32(__m256i(low), __m256i(high)), 0xD8));
  }
  // Each word holds two signed 16-bit numbers.
  static Words dot_pairs(Words a, Words b) { return Words(_mm256_madd_epi16(__m256i(a), __m256i(b))); }

  [[gnu::always_inline]] static void transpose(Words (&rows)[kLanes]) {
    Words quads[kLanes];
#pragma GCC unroll 2
    for (uint32_t first = 0; first < kLanes; first += 4) {
      const auto row = [&](uint32_t index) { return __m256i(rows[first + index]); };
      const __m256i pairs[] = {_mm256_unpacklo_epi32(row(0), row(1)), _mm256_unpacklo_epi32(row(2), row(3)),
                               _mm256_unpackhi_epi32(row(0), row(1)), _mm256_unpackhi_epi32(row(2), row(3))};
      quads[first] = Words(_mm256_unpacklo_epi64(pairs[0], pairs[1]));
      quads[first + 1] = Words(_mm256_unpackhi_epi64(pairs[0], pairs[1]));
      quads[first + 2] = Words(_mm256_unpacklo_epi64(pairs[2], pairs[3]));
      quads[first + 3] = Words(_mm256_unpackhi_epi64(pairs[2], pairs[3]));
    }
#pragma GCC unroll 4
    for (uint32_t index = 0; index < 4; ++index) {
      rows[index] = Words(_mm256_permute2x128_si256(__m256i(quads[index]), __m256i(quads[index + 4]), 0x20));
      rows[index + 4] = Words(_mm256_permute2x128_si256(__m256i(quads[index]), __m256i(quads[index + 4]), 0x31));
    }
  }

 private:
  static __m128i load128(const void* from) { return _mm_loadu_si128(static_cast<const __m128i_u*>(from)); }
  static __m128i halves(Words floats) { return _mm256_cvtps_ph(__m256(floats), _MM_FROUND_TO_NEAREST_INT); }
  static __m128i shorts(Words words) {
    const auto low_bits = __m256i(words & 0xFFFF);
    return _mm_packus_epi32(_mm256_castsi256_si128(low_bits), _mm256_extracti128_si256(low_bits, 1));
  }
};

}  // namespace scoria::simd
