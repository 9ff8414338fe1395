#pragma once

#include <cstdint>
#include <span>

#include "format/block_codecs.h"

// ASTC's integer sequence encoding, which packs values whose number of levels need not be a power of two. A `range` is
// an index into the legal numbers of levels: 2, 3, 4, 5, 6, 8, 10, 12 and so on up to 256.
namespace scoria::format::astc {

inline constexpr uint32_t kRangeCount = 21;
inline constexpr uint32_t kSmallestColorRange = 4;

uint32_t sequence_bits(uint32_t range, uint32_t count);

// Colours come out from 0 to 255, and weights from 0 to 64.
void read_colors(Bits128 bits, uint32_t range, std::span<uint8_t> colors);
void read_weights(Bits128 bits, uint32_t range, std::span<uint8_t> weights);

}  // namespace scoria::format::astc
