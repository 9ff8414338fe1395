#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "compiler/ir/builder.h"
#include "format/format.h"

// Conversion of texels and vertex attributes, for Plain and SharedExponent formats.
namespace scoria::texture {

// Red, green, blue and alpha, all of texel_type(). Depth or stencil is red.
using Texel = std::array<ir::Value, 4>;

// A block's bytes as little-endian words; those past word_count() are not set.
using TexelBits = std::array<ir::U32, 8>;

// I32 for integer formats and F32 for the rest; I64 or F64 where channels have 64 bits.
ir::Type texel_type(const format::Info& format);

// (0, 0, 0, 1): what stands for the channels that a format lacks.
Texel absent_texel(ir::Type type);

constexpr uint32_t word_count(const format::Info& format) { return (format.block_bytes + 3U) / 4; }

// These touch exactly the block's bytes, in one access if it has at most 16.
TexelBits load_bits(ir::Builder& builder, const format::Info& format, const ir::Memory& memory, const ir::U32& offset);
void store_bits(ir::Builder& builder, const format::Info& format, const ir::Memory& memory, const ir::U32& offset,
                const TexelBits& bits);

// Absent channels give 0, and absent alpha 1. sRGB becomes linear.
Texel decode(const format::Info& format, const TexelBits& bits);

// The same with a cheaper sRGB curve, which is still far finer than the format.
Texel decode_for_filtering(const format::Info& format, const TexelBits& bits);

// Clamps to the format's range, and rounds to nearest. A channel that is not set gives zero bits.
TexelBits encode(const format::Info& format, const Texel& texel);

// For UNORM formats: the same for a texel that needs no clamping.
TexelBits encode_unclamped(const format::Info& format, const Texel& texel);

// `fresh` in the channels of the mask, and `old` in the others.
TexelBits merge_channels(const format::Info& format, VkColorComponentFlags mask, const TexelBits& fresh,
                         const TexelBits& old);

// One block's bytes, on the host.
struct PackedTexel {
  alignas(16) std::array<std::byte, 32> bytes{};
};

// What encode() gives for a clear value. `format` is the format of one aspect, and picks the member that is read.
PackedTexel pack_clear_value(const format::Info& format, const VkClearValue& value);

}  // namespace scoria::texture
