#pragma once

#include "compiler/ir/value.h"

// The sRGB transfer functions on [0, 1]. They keep 0 and 1 exactly. Errors are given in steps of 8-bit sRGB.
namespace scoria::texture {

// For multiples of 1/255; within 0.004 steps.
ir::F32 srgb_to_linear(const ir::F32& encoded);

// For whole numbers up to 255, and cheaper: for texels that are about to be filtered. Within 0.06 steps.
ir::F32 srgb_byte_to_linear(const ir::F32& byte);

// Within 0.04 steps.
ir::F32 linear_to_srgb(const ir::F32& linear);

}  // namespace scoria::texture
