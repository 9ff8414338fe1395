// Each channel is source * factor + destination * factor in 8.8 bits. The first product is a float, and takes no more
// than its conversion. The second is done on the attachment's bytes: 0 and 2 together, then 1 and 3.

#include <algorithm>

#include "raster/fragment/blend.h"

namespace scoria::raster {
namespace {

using ir::F32;
using ir::Op;
using ir::U32;

constexpr float kFullScale = 255 * 256;
constexpr float kHalfStep = 128;
constexpr float kFactorScale = 0xFFFF;
constexpr uint32_t kOddBytes = 0xFF00FF00;

// a * b + c, rounded, in the low half of a word. The floats from 2^23 on are whole numbers.
U32 to_low_half(const F32& a, const F32& b, float c) { return ir::bitcast<U32>(fma(a, b, F32(0x1p23F + c))); }

U32 join_halves(const std::array<U32, 2>& halves) { return U32(ir::apply(Op::JoinLow16, halves[0], halves[1])); }

bool reads_destination(uint8_t factor) {
  return factor == VK_BLEND_FACTOR_DST_COLOR || factor == VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR ||
         factor == VK_BLEND_FACTOR_DST_ALPHA || factor == VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA ||
         factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE;
}

bool is_plain_sum(const BlendKey::Term& term) {
  return term.op == VK_BLEND_OP_ADD && !reads_destination(term.source) && !reads_destination(term.destination);
}

// Blends the bytes `first_byte` and `first_byte + 2`, which `destination` has in the high bytes of its halves.
U32 blend_pair(const BlendKey& key, const format::Info& format, const BlendInputs& inputs, uint32_t first_byte,
               const U32& destination) {
  std::array<U32, 2> sources;
  std::array<U32, 2> factors;
  bool keeps_destination = true;
  for (uint32_t channel = 0; channel < format.channels.size(); ++channel) {
    const uint32_t byte = format.channels[channel].first_bit / 8;
    if (byte % 2 != first_byte) continue;
    const BlendKey::Term& term = channel == kAlpha ? key.alpha : key.color;
    sources[byte / 2] =
        to_low_half(inputs.source[channel], blend_factor(term.source, inputs, channel) * kFullScale, kHalfStep);
    factors[byte / 2] = to_low_half(blend_factor(term.destination, inputs, channel), kFactorScale, 0);
    keeps_destination &= term.destination == VK_BLEND_FACTOR_ONE;
  }
  const U32 kept = keeps_destination ? destination : U32(ir::apply(Op::MulHiU16x2, destination, join_halves(factors)));
  return U32(ir::apply(Op::AddSatU16x2, join_halves(sources), kept));
}

}  // namespace

bool can_blend_8bit(const BlendKey& key, const format::Info& format) {
  const bool has_four_bytes = format.block_bytes == 4 && format.numeric == format::Numeric::Unorm &&
                              std::ranges::all_of(format.channels, [](auto channel) { return channel.bits == 8; });
  return has_four_bytes && key.advanced_op == 0 && is_plain_sum(key.color) && is_plain_sum(key.alpha);
}

U32 blend_8bit(const BlendKey& key, const format::Info& format, const BlendInputs& inputs, const U32& destination) {
  const U32 even = blend_pair(key, format, inputs, 0, U32(ir::apply(Op::Mul16x2, destination, U32(0x01000100))));
  const U32 odd = blend_pair(key, format, inputs, 1, destination & kOddBytes);
  return (even >> 8 & ~kOddBytes) | (odd & kOddBytes);
}

}  // namespace scoria::raster
