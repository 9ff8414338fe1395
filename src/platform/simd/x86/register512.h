// Register256's functions for AVX-512. Include it only where the compiler may use that instruction set.

#pragma once

#include <immintrin.h>

#include <cstddef>
#include <cstdint>

namespace scoria::simd {

// The intrinsics with a mask of all lanes are the plain instructions. GCC 12 warns falsely about those without a mask.
struct Register512 {
  static constexpr uint32_t kLanes = 16;
  static constexpr uint32_t kCount = 32;
  using Words = uint32_t __attribute__((vector_size(64)));
  using Floats = float __attribute__((vector_size(64)));
  using Shorts = uint16_t __attribute__((vector_size(64)));
  using Ints = int32_t __attribute__((vector_size(64)));

  static Words load(const void* from) { return Words(_mm512_loadu_si512(from)); }
  static void store(void* to, Words words) { _mm512_storeu_si512(to, __m512i(words)); }
  static Words broadcast(const uint32_t* from) { return Words(_mm512_set1_ps(*reinterpret_cast<const float*>(from))); }
  // Four floats in each quarter of the register, and then one of them in all lanes.
  static Floats broadcast_quad(const uint32_t* from) {
    return _mm512_maskz_broadcast_f32x4(kAll, _mm_loadu_ps(reinterpret_cast<const float*>(from)));
  }
  static Floats spread(Floats quads, size_t which) {
    switch (which) {
      case 0: return _mm512_maskz_permute_ps(kAll, quads, 0x00);
      case 1: return _mm512_maskz_permute_ps(kAll, quads, 0x55);
      case 2: return _mm512_maskz_permute_ps(kAll, quads, 0xAA);
      default: return _mm512_maskz_permute_ps(kAll, quads, 0xFF);
    }
  }

  static Words load_halves(const void* from) { return Words(_mm512_maskz_cvtph_ps(kAll, load256(from))); }
  static Words load_shorts(const void* from) { return Words(_mm512_maskz_cvtepu16_epi32(kAll, load256(from))); }
  static Words load_bytes(const void* from) {
    return Words(_mm512_maskz_cvtepu8_epi32(kAll, _mm_loadu_si128(static_cast<const __m128i_u*>(from))));
  }
  static void store_halves(void* to, Words floats) { store256(to, halves(floats)); }
  static void store_shorts(void* to, Words words) { store256(to, _mm512_maskz_cvtepi32_epi16(kAll, __m512i(words))); }
  static void store_bytes(void* to, Words words) {
    _mm_storeu_si128(static_cast<__m128i_u*>(to), _mm512_maskz_cvtepi32_epi8(kAll, __m512i(words)));
  }

  static Words round_to_half(Words floats) { return Words(_mm512_maskz_cvtph_ps(kAll, halves(floats))); }
  static Floats fused_multiply_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
  static Words pack_shorts(Words low, Words high) {
    return Words(_mm512_maskz_permutexvar_epi64(kAllPairs, __m512i{0, 2, 4, 6, 1, 3, 5, 7},
                                                _mm512_packus_epi32(__m512i(low), __m512i(high))));
  }
  static Words dot_pairs(Words a, Words b) { return Words(_mm512_madd_epi16(__m512i(a), __m512i(b))); }

  [[gnu::always_inline]] static void transpose(Words (&rows)[kLanes]) {
    __m512i quads[kLanes];
#pragma GCC unroll 4
    for (uint32_t first = 0; first < kLanes; first += 4) {
      const __m512i row[] = {__m512i(rows[first]), __m512i(rows[first + 1]), __m512i(rows[first + 2]),
                             __m512i(rows[first + 3])};
      const __m512i pairs[] = {
          _mm512_maskz_unpacklo_epi32(kAll, row[0], row[1]), _mm512_maskz_unpacklo_epi32(kAll, row[2], row[3]),
          _mm512_maskz_unpackhi_epi32(kAll, row[0], row[1]), _mm512_maskz_unpackhi_epi32(kAll, row[2], row[3])};
      quads[first] = _mm512_maskz_unpacklo_epi64(kAllPairs, pairs[0], pairs[1]);
      quads[first + 1] = _mm512_maskz_unpackhi_epi64(kAllPairs, pairs[0], pairs[1]);
      quads[first + 2] = _mm512_maskz_unpacklo_epi64(kAllPairs, pairs[2], pairs[3]);
      quads[first + 3] = _mm512_maskz_unpackhi_epi64(kAllPairs, pairs[2], pairs[3]);
    }
#pragma GCC unroll 4
    for (uint32_t index = 0; index < 4; ++index) {
      const __m512i even[] = {even_quads(quads[index], quads[index + 4]),
                              even_quads(quads[index + 8], quads[index + 12])};
      const __m512i odd[] = {odd_quads(quads[index], quads[index + 4]), odd_quads(quads[index + 8], quads[index + 12])};
      rows[index] = Words(even_quads(even[0], even[1]));
      rows[index + 4] = Words(even_quads(odd[0], odd[1]));
      rows[index + 8] = Words(odd_quads(even[0], even[1]));
      rows[index + 12] = Words(odd_quads(odd[0], odd[1]));
    }
  }

 private:
  static constexpr __mmask16 kAll = 0xFFFF;
  static constexpr __mmask8 kAllPairs = 0xFF;

  static __m256i load256(const void* from) { return _mm256_loadu_si256(static_cast<const __m256i_u*>(from)); }
  static void store256(void* to, __m256i bits) { _mm256_storeu_si256(static_cast<__m256i_u*>(to), bits); }
  static __m256i halves(Words floats) { return _mm512_maskz_cvtps_ph(kAll, __m512(floats), _MM_FROUND_TO_NEAREST_INT); }
  static __m512i even_quads(__m512i a, __m512i b) { return _mm512_maskz_shuffle_i32x4(kAll, a, b, 0x88); }
  static __m512i odd_quads(__m512i a, __m512i b) { return _mm512_maskz_shuffle_i32x4(kAll, a, b, 0xDD); }
};

}  // namespace scoria::simd
