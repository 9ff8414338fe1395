#include "compiler/texture/integer_filter.h"

#include <algorithm>

#include "compiler/texture/descriptor.h"
#include "compiler/texture/srgb.h"

namespace scoria::texture::integer_filter {
namespace {

using format::Channel;
using ir::F32;
using ir::Op;
using ir::U32;

// A dot product takes signed 16-bit numbers.
constexpr uint32_t kWholeWeight = 1U << 14;
constexpr uint32_t kHalfBits = 16;
constexpr uint32_t kAlpha = 3;

U32 on_halves(Op op, const U32& a, const U32& b) { return U32(ir::apply(op, a, b)); }
constexpr uint32_t both(uint32_t half) { return (half & 0xFFFF) * 0x10001; }

bool is_srgb(const format::Info& format, uint32_t channel) {
  return format.numeric == format::Numeric::Srgb && channel != kAlpha;
}

// A channel stays where it is in its half of the word, unless that would make it negative.
uint32_t shift_down(Channel channel) {
  const uint32_t first_bit = channel.first_bit % kHalfBits;
  return first_bit + channel.bits == kHalfBits ? first_bit : 0;
}

// The integer that stands for 1.
uint32_t full_scale(const format::Info& format, uint32_t index) {
  if (is_srgb(format, index)) return kFixedPointWhite;
  const Channel channel = format.channels[index];
  return ((1U << channel.bits) - 1) << (channel.first_bit % kHalfBits - shift_down(channel));
}

U32 channel_of_pair(const format::Info& format, uint32_t index, const U32& left, const U32& right) {
  const Channel channel = format.channels[index];
  const U32 pair =
      channel.first_bit < kHalfBits ? on_halves(Op::JoinLow16, left, right) : on_halves(Op::JoinHigh16, left, right);
  if (!is_srgb(format, index)) return (pair >> shift_down(channel)) & both(full_scale(format, index));
  const bool is_high_byte = channel.first_bit % kHalfBits != 0;
  return srgb_pair_to_linear(is_high_byte ? pair & both(0xFF00) : on_halves(Op::Mul16x2, pair, both(256)));
}

}  // namespace

bool suits(const format::Info& format) {
  const auto fits = [](Channel channel) {
    return channel.bits <= 8 && channel.first_bit % kHalfBits + channel.bits <= kHalfBits;
  };
  return (format.numeric == format::Numeric::Unorm || format.numeric == format::Numeric::Srgb) &&
         format.block_bytes <= 4 && std::ranges::all_of(format.channels, fits);
}

Weights find_weights(const U32& x_fraction, const U32& y_fraction) {
  constexpr uint32_t kStep = kWholeWeight >> kSubTexelBits;
  const auto in_both_halves = [](const U32& half) { return on_halves(Op::JoinLow16, half, half); };
  const U32 slopes = kStep << kHalfBits | (-kStep & 0xFFFF);
  const U32 row = on_halves(Op::Add16x2, on_halves(Op::Mul16x2, in_both_halves(x_fraction), slopes), kWholeWeight);
  if (y_fraction.constant_bits() == 0) return {row, 0};
  const U32 share = on_halves(Op::Mul16x2, in_both_halves(y_fraction), both(1U << (15 - kSubTexelBits)));
  const U32 bottom = on_halves(Op::MulRound16x2, row, share);
  return {on_halves(Op::Sub16x2, row, bottom), bottom};
}

Texel weigh_row(const format::Info& format, const TexelBits& left, const TexelBits& right, const U32& weights) {
  Texel sums;
  for (uint32_t c = 0; c < sums.size(); ++c) {
    if (format.channels[c].bits == 0) continue;
    sums[c] = on_halves(Op::Dot16x2, channel_of_pair(format, c, left[0], right[0]), weights);
  }
  return sums;
}

Texel add_rows(const Texel& top, const Texel& bottom) {
  Texel sums;
  for (uint32_t c = 0; c < sums.size(); ++c) {
    if (top[c].is_set()) sums[c] = U32(top[c]) + U32(bottom[c]);
  }
  return sums;
}

Texel to_float(const Texel& sums) {
  Texel scaled = absent_texel(ir::Type::F32);
  for (uint32_t c = 0; c < sums.size(); ++c) {
    if (sums[c].is_set()) scaled[c] = ir::I32(sums[c]).to<F32>();
  }
  return scaled;
}

Texel normalize(const format::Info& format, const Texel& scaled) {
  Texel color = scaled;
  for (uint32_t c = 0; c < color.size(); ++c) {
    if (format.channels[c].bits == 0) continue;
    color[c] = F32(scaled[c]) * (1 / static_cast<float>(full_scale(format, c)) / kWholeWeight);
  }
  return color;
}

}  // namespace scoria::texture::integer_filter
