#pragma once

#include "compiler/texture/texel.h"
#include "format/format.h"

// Bilinear filtering of narrow UNORM and sRGB channels in integers. A channel of two neighbouring texels shares a word,
// so that one dot product weighs both. The weights add up to exactly one, so a blend of equal texels is exact.
namespace scoria::texture::integer_filter {

bool suits(const format::Info& format);

// For each row of the footprint: the left texel's weight in the low half, and the right one's in the high half.
struct Weights {
  ir::U32 top;
  ir::U32 bottom;
};

// Fractions have kSubTexelBits.
Weights find_weights(const ir::U32& x_fraction, const ir::U32& y_fraction);

// An integer for each channel that the format has.
Texel weigh_row(const format::Info& format, const TexelBits& left, const TexelBits& right, const ir::U32& weights);
Texel add_rows(const Texel& top, const Texel& bottom);

// Floats that still have the integers' scale. They may be blended with others before normalize().
Texel to_float(const Texel& sums);
Texel normalize(const format::Info& format, const Texel& scaled);

}  // namespace scoria::texture::integer_filter
