#include "compiler/texture/mean_8bit.h"

#include <algorithm>

namespace scoria::texture {
namespace {

using ir::Op;
using ir::U32;

constexpr uint32_t kEvenBytes = 0x00FF00FF;
constexpr uint32_t kBothOne = 0x01000100;

U32 halves(Op op, const U32& a, const U32& b) { return U32(ir::apply(op, a, b)); }

U32 even_bytes(const TexelBits& bits) { return bits[0] & kEvenBytes; }
U32 odd_bytes(const TexelBits& bits) { return halves(Op::MulHiU16x2, bits[0], kBothOne); }

}  // namespace

bool has_8bit_mean(const format::Info& format) {
  return format.numeric == format::Numeric::Unorm && format.block_bytes <= 4 &&
         std::ranges::all_of(format.channels, [](format::Channel channel) {
           return channel.bits == 0 || (channel.bits == 8 && channel.first_bit % 8 == 0);
         });
}

TexelBits mean_8bit(const std::array<TexelBits, 4>& blocks) {
  U32 even = 0x00020002;
  U32 odd = even;
  for (const TexelBits& bits : blocks) {
    even += even_bytes(bits);
    odd += odd_bytes(bits);
  }
  return {((even >> 2) & kEvenBytes) | ((odd << 6) & ~kEvenBytes)};
}

}  // namespace scoria::texture
