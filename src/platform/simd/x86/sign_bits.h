#pragma once

#include <immintrin.h>

#include <cstdint>

namespace scoria::simd {

inline uint32_t sign_bits8(const uint32_t* words) {
  return static_cast<uint32_t>(_mm256_movemask_ps(_mm256_loadu_ps(reinterpret_cast<const float*>(words))));
}

}  // namespace scoria::simd
