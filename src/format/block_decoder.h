#pragma once

#include <cstddef>

#include "format/format.h"

namespace scoria::format {

// 12x12 texels of four bytes.
inline constexpr size_t kMaxDecodedBlockBytes = 576;

// Writes one compressed block's texels in `format.decoded`, row by row with no gaps. Any bytes are accepted.
void decode_block(const Info& format, const std::byte* block, std::byte* texels);

}  // namespace scoria::format
