#pragma once

#include <xmmintrin.h>

#include <cstdint>

namespace scoria::simd {

using FloatControl = uint32_t;  // MXCSR

inline constexpr FloatControl kDefaultFloatControl = 0x1F80;

inline FloatControl read_float_control() { return _mm_getcsr(); }
inline void write_float_control(FloatControl control) { _mm_setcsr(control); }

}  // namespace scoria::simd
