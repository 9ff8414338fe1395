#include "compiler/texture/texel.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

#include "base/assert.h"
#include "compiler/texture/srgb.h"

namespace scoria::texture {
namespace {

using format::Channel;
using format::Numeric;
using ir::F32;
using ir::I32;
using ir::U32;
using ir::U64;
using ir::Value;

constexpr uint32_t kAlpha = 3;
constexpr uint32_t kWordsPerAccess = 4;

constexpr uint32_t kFloatMantissaBits = 23;
constexpr uint32_t kFloatBias = 127;
// Halves, the unsigned 10- and 11-bit floats and the shared exponent all have five bits of exponent.
constexpr uint32_t kSmallExponentBits = 5;
constexpr uint32_t kSmallBias = 15;
constexpr uint32_t kHalfMagnitudeBits = 15;
constexpr uint32_t kSharedMantissaBits = 9;
constexpr Channel kSharedExponent = {27, kSmallExponentBits};

constexpr uint32_t low_mask(uint32_t bits) { return bits >= 32 ? ~0U : (1U << bits) - 1; }
constexpr float power_of_two(int exponent) {
  return std::bit_cast<float>((kFloatBias + exponent) << kFloatMantissaBits);
}
constexpr uint32_t word_of(Channel channel) { return channel.first_bit / 32U; }
constexpr uint32_t shift_of(Channel channel) { return channel.first_bit % 32U; }

F32 to_float(const U32& below_2_to_31) { return I32(below_2_to_31).to<F32>(); }

// The widest unit that divides a block, so that an access touches nothing beyond it.
uint32_t unit_bytes(const format::Info& format) { return std::min(1U << std::countr_zero(format.block_bytes), 4U); }

U32 extract(const TexelBits& bits, Channel channel) {
  const U32 shifted = bits[word_of(channel)] >> shift_of(channel);
  return shift_of(channel) + channel.bits == 32 ? shifted : shifted & low_mask(channel.bits);
}

I32 extract_signed(const TexelBits& bits, Channel channel) {
  return I32(bits[word_of(channel)] << (32 - shift_of(channel) - channel.bits)) >> (32 - channel.bits);
}

F32 normalize(const F32& number, uint32_t largest, float unit = 1) {
  const float reciprocal = 1 / static_cast<float>(largest);
  // A product may be one unit off in the last place, which matters only for depth and other wide channels.
  const bool is_close_enough = largest < 1024 && reciprocal * static_cast<float>(largest) == 1;
  if (is_close_enough) return number * (reciprocal / unit);
  const auto remainder = static_cast<float>(1.0 / largest - reciprocal);
  return fma(number, F32(reciprocal / unit), number * (remainder / unit));
}

F32 decode_unorm(const TexelBits& bits, Channel channel) {
  const uint32_t largest = low_mask(channel.bits);
  const uint32_t shift = shift_of(channel);
  if (shift + channel.bits == 32) return normalize(to_float(extract(bits, channel)), largest);
  // The channel is masked but not shifted down: the scale factor takes care of that.
  return normalize(to_float(bits[word_of(channel)] & (largest << shift)), largest, static_cast<float>(1U << shift));
}

Value decode_channel(Numeric numeric, const TexelBits& bits, Channel channel) {
  switch (numeric) {
    case Numeric::Unorm: return decode_unorm(bits, channel);
    case Numeric::Srgb: return srgb_to_linear(decode_unorm(bits, channel));
    case Numeric::Snorm:
      return max(normalize(extract_signed(bits, channel).to<F32>(), low_mask(channel.bits - 1)), F32(-1));
    case Numeric::Uscaled: return to_float(extract(bits, channel));
    case Numeric::Sscaled: return extract_signed(bits, channel).to<F32>();
    case Numeric::Uint: return extract(bits, channel);
    case Numeric::Sint: return extract_signed(bits, channel);
    case Numeric::Ufloat: return ir::unpack_half(extract(bits, channel) << (kHalfMagnitudeBits - channel.bits));
    case Numeric::Sfloat: break;
  }
  const U32& word = bits[word_of(channel)];
  return channel.bits == 16 ? ir::unpack_half(word >> shift_of(channel)) : ir::bitcast<F32>(word);
}

Value decode_wide_channel(const format::Info& format, const TexelBits& bits, Channel channel) {
  const U64 whole = bits[word_of(channel)].to<U64>() | bits[word_of(channel) + 1].to<U64>() << 32;
  return format.is_integer() ? Value(whole) : ir::bitcast<ir::F64>(whole);
}

Texel decode_shared_exponent(const format::Info& format, const TexelBits& bits) {
  const U32 exponent = extract(bits, kSharedExponent) + (kFloatBias - kSmallBias - kSharedMantissaBits);
  const F32 scale = ir::bitcast<F32>(exponent << kFloatMantissaBits);
  Texel texel = absent_texel(ir::Type::F32);
  for (uint32_t c = 0; c < kAlpha; ++c) texel[c] = to_float(extract(bits, format.channels[c])) * scale;
  return texel;
}

U32 encode_unsigned_float(const F32& value, uint32_t mantissa_bits) {
  const uint32_t dropped_bits = kFloatMantissaBits - mantissa_bits;
  const uint32_t infinity = low_mask(kSmallExponentBits) << mantissa_bits;
  const F32 positive = max(value, F32(0));
  const U32 word = ir::bitcast<U32>(positive);
  const U32 to_nearest_even = ((word >> dropped_bits) & 1) + low_mask(dropped_bits - 1);
  const U32 normal = (word - ((kFloatBias - kSmallBias) << kFloatMantissaBits) + to_nearest_even) >> dropped_bits;
  const U32 subnormal(ir::round_to_int(positive * power_of_two(static_cast<int>(kSmallBias - 1 + mantissa_bits))));
  const U32 finite = select(positive < power_of_two(1 - int{kSmallBias}), subnormal, min(normal, U32(infinity - 1)));
  const ir::Bool is_infinite = word == low_mask(8) << kFloatMantissaBits;
  return select(is_nan(value), U32(infinity | low_mask(mantissa_bits)), select(is_infinite, U32(infinity), finite));
}

U32 round_signed(const F32& value, float low, float high, float scale, uint32_t bits) {
  const F32 number = select(is_nan(value), F32(0), clamp(value, F32(low), F32(high)));
  return U32(ir::round_to_int(number * scale)) & low_mask(bits);
}

U32 quantize(const F32& zero_to_one, uint32_t bits) {
  return U32(ir::round_to_int(zero_to_one * static_cast<float>(low_mask(bits))));
}

U32 encode_channel(Numeric numeric, const Value& value, uint32_t bits) {
  if (numeric == Numeric::Uint) return bits == 32 ? U32(value) : min(U32(value), U32(low_mask(bits)));
  if (numeric == Numeric::Sint) {
    const auto limit = static_cast<int32_t>(low_mask(bits - 1));
    return bits == 32 ? U32(value) : U32(clamp(I32(value), I32(-limit - 1), I32(limit))) & low_mask(bits);
  }
  const F32 number(value);
  const auto largest = static_cast<float>(low_mask(bits));
  const auto largest_signed = static_cast<float>(low_mask(bits - 1));
  switch (numeric) {
    case Numeric::Unorm: return quantize(clamp(number, F32(0), F32(1)), bits);
    case Numeric::Srgb: return quantize(linear_to_srgb(clamp(number, F32(0), F32(1))), bits);
    case Numeric::Snorm: return round_signed(number, -1, 1, largest_signed, bits);
    case Numeric::Uscaled: return U32(ir::round_to_int(clamp(number, F32(0), F32(largest))));
    case Numeric::Sscaled: return round_signed(number, -largest_signed - 1, largest_signed, 1, bits);
    case Numeric::Ufloat: return encode_unsigned_float(number, bits - kSmallExponentBits);
    default: return bits == 16 ? ir::pack_half(number) : ir::bitcast<U32>(number);
  }
}

U32 encode_shared_exponent(const format::Info& format, const Texel& texel) {
  constexpr float kLargest = 65408;
  constexpr uint32_t kLeastExponent = kFloatBias - kSmallBias - 1;
  std::array<F32, 3> color;
  for (uint32_t c = 0; c < kAlpha; ++c) {
    color[c] = texel[c].is_set() ? clamp(F32(texel[c]), F32(0), F32(kLargest)) : F32(0);
  }
  // Rounding the brightest channel first carries into the exponent where its mantissa would overflow.
  const U32 brightest =
      ir::bitcast<U32>(max(color[0], max(color[1], color[2]))) + (1U << (kFloatMantissaBits - kSharedMantissaBits));
  const U32 exponent = max(brightest >> kFloatMantissaBits, U32(kLeastExponent)) - kLeastExponent;
  const F32 scale =
      ir::bitcast<F32>((U32(kFloatBias + kSmallBias + kSharedMantissaBits) - exponent) << kFloatMantissaBits);
  U32 word = exponent << kSharedExponent.first_bit;
  for (uint32_t c = 0; c < kAlpha; ++c) {
    // Half a unit is added to the integer, as a float sum could round up.
    const U32 doubled(ir::trunc_to_int(color[c] * scale * 2));
    word |= ((doubled + 1) >> 1) << format.channels[c].first_bit;
  }
  return word;
}

Numeric numeric_of(const format::Info& format, uint32_t channel) {
  return format.numeric == Numeric::Srgb && channel == kAlpha ? Numeric::Unorm : format.numeric;
}

Texel clear_texel(const format::Info& format, const VkClearValue& value) {
  if (format.has_depth()) return {F32(value.depthStencil.depth)};
  if (format.has_stencil()) return {U32(value.depthStencil.stencil & low_mask(8))};
  Texel texel;
  for (uint32_t c = 0; c < texel.size(); ++c) {
    const uint32_t word = value.color.uint32[c];
    if (!format.is_integer()) {
      texel[c] = F32(value.color.float32[c]);
    } else if (format.is_64_bit()) {
      // Red and green take two words each. Vulkan clears no such format that has more channels.
      const uint32_t low = c % 2 * 2;
      texel[c] = U64(uint64_t{value.color.uint32[low + 1]} << 32 | value.color.uint32[low]);
    } else {
      texel[c] = U32(format.numeric == Numeric::Uint ? word & low_mask(format.channels[c].bits) : word);
    }
  }
  return texel;
}

}  // namespace

ir::Type texel_type(const format::Info& format) {
  if (format.is_64_bit()) return format.is_integer() ? ir::Type::I64 : ir::Type::F64;
  return format.is_integer() ? ir::Type::I32 : ir::Type::F32;
}

Texel absent_texel(ir::Type type) {
  const Value zero = Value::constant(type, 0);
  if (ir::is_integer(type)) return {zero, zero, zero, Value::constant(type, 1)};
  return {zero, zero, zero, type == ir::Type::F32 ? Value(F32(1)) : ir::F64(1)};
}

TexelBits load_bits(ir::Builder& builder, const format::Info& format, const ir::Memory& memory, const U32& offset) {
  const uint32_t unit = unit_bytes(format);
  const uint32_t count = format.block_bytes / unit;
  TexelBits bits;
  for (uint32_t first = 0; first < count; first += kWordsPerAccess) {
    const uint32_t part = std::min(count - first, kWordsPerAccess);
    const auto units = builder.load(memory, offset + first * unit, ir::Type::I32, part, unit);
    for (uint32_t i = 0; i < part; ++i) {
      const uint32_t byte = (first + i) * unit;
      U32& word = bits[byte / 4];
      word = byte % 4 == 0 ? U32(units[i]) : word | U32(units[i]) << (byte % 4 * 8);
    }
  }
  return bits;
}

void store_bits(ir::Builder& builder, const format::Info& format, const ir::Memory& memory, const U32& offset,
                const TexelBits& bits) {
  const uint32_t unit = unit_bytes(format);
  const uint32_t count = format.block_bytes / unit;
  for (uint32_t first = 0; first < count; first += kWordsPerAccess) {
    const uint32_t part = std::min(count - first, kWordsPerAccess);
    std::array<Value, kWordsPerAccess> units;
    for (uint32_t i = 0; i < part; ++i) {
      const uint32_t byte = (first + i) * unit;
      units[i] = bits[byte / 4] >> (byte % 4 * 8);
    }
    builder.store(memory, offset + first * unit, std::span<const Value>(units.data(), part), unit);
  }
}

Texel decode(const format::Info& format, const TexelBits& bits) {
  if (format.kind == format::Kind::SharedExponent) return decode_shared_exponent(format, bits);
  Texel texel = absent_texel(texel_type(format));
  for (uint32_t c = 0; c < texel.size(); ++c) {
    const Channel channel = format.channels[c];
    if (channel.bits == 64) {
      texel[c] = decode_wide_channel(format, bits, channel);
    } else if (channel.bits != 0) {
      texel[c] = decode_channel(numeric_of(format, c), bits, channel);
    }
  }
  return texel;
}

Texel decode_for_filtering(const format::Info& format, const TexelBits& bits) {
  if (format.numeric != Numeric::Srgb) return decode(format, bits);
  Texel texel = absent_texel(ir::Type::F32);
  for (uint32_t c = 0; c < texel.size(); ++c) {
    const Channel channel = format.channels[c];
    if (channel.bits == 0) continue;
    texel[c] = c == kAlpha ? decode_unorm(bits, channel) : srgb_byte_to_linear(to_float(extract(bits, channel)));
  }
  return texel;
}

TexelBits encode(const format::Info& format, const Texel& texel) {
  if (format.kind == format::Kind::SharedExponent) return {encode_shared_exponent(format, texel)};
  TexelBits bits;
  std::fill_n(bits.begin(), word_count(format), U32(0));
  for (uint32_t c = 0; c < texel.size(); ++c) {
    const Channel channel = format.channels[c];
    if (channel.bits == 0 || !texel[c].is_set()) continue;
    if (channel.bits == 64) {
      const U64 whole = format.is_integer() ? U64(texel[c]) : ir::bitcast<U64>(texel[c]);
      bits[word_of(channel)] = whole.to<U32>();
      bits[word_of(channel) + 1] = (whole >> 32).to<U32>();
    } else {
      bits[word_of(channel)] |= encode_channel(numeric_of(format, c), texel[c], channel.bits) << shift_of(channel);
    }
  }
  return bits;
}

TexelBits encode_unclamped(const format::Info& format, const Texel& texel) {
  SCORIA_ASSERT(format.numeric == Numeric::Unorm);
  TexelBits bits;
  std::fill_n(bits.begin(), word_count(format), U32(0));
  for (uint32_t c = 0; c < texel.size(); ++c) {
    const Channel channel = format.channels[c];
    if (channel.bits != 0) bits[word_of(channel)] |= quantize(F32(texel[c]), channel.bits) << shift_of(channel);
  }
  return bits;
}

TexelBits merge_channels(const format::Info& format, VkColorComponentFlags mask, const TexelBits& fresh,
                         const TexelBits& old) {
  std::array<uint32_t, std::tuple_size_v<TexelBits>> kept{};
  for (uint32_t c = 0; c < format.channels.size(); ++c) {
    const Channel channel = format.channels[c];
    if ((mask >> c & 1) != 0) continue;
    kept[word_of(channel)] |= low_mask(channel.bits) << shift_of(channel);
    if (channel.bits == 64) kept[word_of(channel) + 1] = ~0U;
  }
  // The exponent belongs to all three channels, and the mask must name all or none.
  if (format.kind == format::Kind::SharedExponent && kept[0] != 0) kept[0] = ~0U;
  TexelBits bits = fresh;
  for (uint32_t i = 0; i < word_count(format); ++i) {
    if (kept[i] != 0) bits[i] = (fresh[i] & ~kept[i]) | (old[i] & kept[i]);
  }
  return bits;
}

PackedTexel pack_clear_value(const format::Info& format, const VkClearValue& value) {
  const TexelBits bits = encode(format, clear_texel(format, value));
  PackedTexel packed;
  for (uint32_t i = 0; i < word_count(format); ++i) {
    const auto word = static_cast<uint32_t>(bits[i].constant_bits().value());
    std::memcpy(packed.bytes.data() + i * sizeof(word), &word, sizeof(word));
  }
  return packed;
}

}  // namespace scoria::texture
