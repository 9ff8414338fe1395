#include "compiler/texture/filter_8bit.h"

#include <algorithm>

namespace scoria::texture::fixed8 {
namespace {

using ir::Op;
using ir::U32;

constexpr uint32_t kEvenBytes = 0x00FF00FF;
constexpr uint32_t kBothOne = 0x01000100;

U32 in_both_halves(const U32& value) { return value | value << 16; }
U32 halves(Op op, const U32& a, const U32& b) { return U32(ir::apply(op, a, b)); }

U32 even_bytes(const TexelBits& bits) { return bits[0] & kEvenBytes; }
U32 odd_bytes(const TexelBits& bits) { return halves(Op::MulHiU16x2, bits[0], kBothOne); }

}  // namespace

bool can_filter(const format::Info& format) {
  return format.numeric == format::Numeric::Unorm && format.block_bytes <= 4 &&
         std::ranges::all_of(format.channels, [](format::Channel channel) {
           return channel.bits == 0 || (channel.bits == 8 && channel.first_bit % 8 == 0);
         });
}

Texel widen(const TexelBits& bits) { return {halves(Op::Mul16x2, bits[0], kBothOne), bits[0] & ~kEvenBytes}; }

Texel blend_bits(const TexelBits& first, const TexelBits& second, const U32& fraction) {
  const U32 weight = in_both_halves(fraction);
  const U32 rest = U32(kBothOne) - weight;
  const auto mix = [&](const U32& a, const U32& b) {
    return halves(Op::Add16x2, halves(Op::Mul16x2, a, rest), halves(Op::Mul16x2, b, weight));
  };
  return {mix(even_bytes(first), even_bytes(second)), mix(odd_bytes(first), odd_bytes(second))};
}

Texel blend(const Texel& first, const Texel& second, const U32& fraction) {
  const U32 weight = halves(Op::Mul16x2, in_both_halves(fraction), kBothOne);
  const auto mix = [&](const U32& a, const U32& b) {
    const U32 kept = halves(Op::Sub16x2, a, halves(Op::MulHiU16x2, a, weight));
    return halves(Op::Add16x2, kept, halves(Op::MulHiU16x2, b, weight));
  };
  return {mix(U32(first[0]), U32(second[0])), mix(U32(first[1]), U32(second[1]))};
}

TexelBits mean(const std::array<TexelBits, 4>& blocks) {
  U32 even = 0x00020002;
  U32 odd = even;
  for (const TexelBits& bits : blocks) {
    even += even_bytes(bits);
    odd += odd_bytes(bits);
  }
  return {((even >> 2) & kEvenBytes) | ((odd << 6) & ~kEvenBytes)};
}

Texel to_float(const format::Info& format, const Texel& texel) {
  Texel color = absent_texel(ir::Type::F32);
  for (uint32_t c = 0; c < color.size(); ++c) {
    if (format.channels[c].bits == 0) continue;
    const uint32_t byte = format.channels[c].first_bit / 8U;
    const U32 pair(texel[byte % 2]);
    color[c] = ir::I32(byte < 2 ? pair & 0xFFFF : pair >> 16).to<ir::F32>() * (1 / 255.0F / 256);
  }
  return color;
}

}  // namespace scoria::texture::fixed8
