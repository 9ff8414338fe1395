#pragma once

#include <array>

#include "compiler/texture/texel.h"
#include "format/format.h"

// The mean of 8-bit unsigned normalised texels, two channels to an operation.
namespace scoria::texture {

bool has_8bit_mean(const format::Info& format);

// Of four blocks, rounded to a block.
TexelBits mean_8bit(const std::array<TexelBits, 4>& blocks);

}  // namespace scoria::texture
