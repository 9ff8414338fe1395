#pragma once

#include "compiler/ir/value.h"

// The sRGB transfer functions on [0, 1]. They keep 0 and 1 exactly. Errors are given in steps of 8-bit sRGB.
namespace scoria::texture {

// For multiples of 1/255; within 0.004 steps.
ir::F32 srgb_to_linear(const ir::F32& encoded);

// For whole numbers up to 255, and cheaper: for texels that are about to be filtered. Within 0.06 steps.
ir::F32 srgb_byte_to_linear(const ir::F32& byte);

// Two bytes at once, each in the high byte of a half of the word, to halves in which this number stands for 1. Within
// 0.09 steps.
inline constexpr uint32_t kFixedPointWhite = 31781;
ir::U32 srgb_pair_to_linear(const ir::U32& bytes);

// Within 0.04 steps.
ir::F32 linear_to_srgb(const ir::F32& linear);

}  // namespace scoria::texture
