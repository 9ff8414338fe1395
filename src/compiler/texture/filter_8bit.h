#pragma once

#include <array>

#include "compiler/texture/texel.h"
#include "format/format.h"

// Filtering of 8-bit unsigned normalised texels in fixed point, two channels to an operation. The texels it works on
// have bytes 0 and 2 of a block in their first value and bytes 1 and 3 in their second, each as 8.8 bits. Fractions
// have eight bits. A blend of equal texels is exact.
namespace scoria::texture::fixed8 {

bool can_filter(const format::Info& format);

Texel widen(const TexelBits& bits);
Texel blend_bits(const TexelBits& first, const TexelBits& second, const ir::U32& fraction);
Texel blend(const Texel& first, const Texel& second, const ir::U32& fraction);

// Of four blocks, rounded to a block.
TexelBits mean(const std::array<TexelBits, 4>& blocks);

// Red, green, blue and alpha as floats.
Texel to_float(const format::Info& format, const Texel& texel);

}  // namespace scoria::texture::fixed8
