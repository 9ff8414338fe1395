#pragma once

#include <array>
#include <cstddef>

#include "format/format.h"

namespace scoria::format {

// A block's texels in its format's `decoded` format, row by row with no gaps. The most is 12x12 of eight bytes.
struct alignas(16) DecodedBlock : std::array<std::byte, 1152> {};

// Any bytes are accepted.
void decode_block(const Info& format, const std::byte* block, DecodedBlock& decoded);

}  // namespace scoria::format
