// Conversions between float and binary16, which round to nearest even whatever the thread's mode is.
//
//   float_to_half(value), half_to_float(bits)
//   floats_to_halves8(out, in), halves_to_floats8(out, in)   eight at once, each half in the low bits of a 32-bit word

#pragma once

#include "platform/simd/x86/half_float.h"
