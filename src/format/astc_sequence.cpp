#include "format/astc_sequence.h"

#include <array>
#include <string_view>

namespace scoria::format::astc {
namespace {

constexpr uint32_t kWeightRangeCount = 12;

// A stored value is some low bits and, above them, a trit (base 3), a quint (base 5) or nothing (base 1).
// Unquantising multiplies the trit or quint by `scale`, and adds the low bits rearranged as `pattern` spells them: b is
// bit 1, c is bit 2 and so on. If bit 0 is set, the result is inverted.
struct Unquantization {
  uint8_t scale = 0;
  std::string_view pattern;
};

struct Range {
  uint8_t base;
  uint8_t bits;
  Unquantization color;
  Unquantization weight;
};

constexpr Range kRanges[kRangeCount] = {
    {1, 1},
    {3, 0},
    {1, 2},
    {5, 0},
    {3, 1, {204}, {50}},
    {1, 3},
    {5, 1, {113}, {28}},
    {3, 2, {93, "b000b0bb0"}, {23, "b000b0b"}},
    {1, 4},
    {5, 2, {54, "b0000bb00"}, {13, "b0000b0"}},
    {3, 3, {44, "cb000cbcb"}, {11, "cb000cb"}},
    {1, 5},
    {5, 3, {26, "cb0000cbc"}},
    {3, 4, {22, "dcb000dcb"}},
    {1, 6},
    {5, 4, {13, "dcb0000dc"}},
    {3, 5, {11, "edcb000ed"}},
    {1, 7},
    {5, 5, {6, "edcb0000e"}},
    {3, 6, {5, "fedcb000f"}},
    {1, 8},
};

constexpr uint32_t unquantize(const Range& range, const Unquantization& rule, uint32_t value, uint32_t wanted_bits) {
  if (range.base == 1) return replicate(value, range.bits, wanted_bits);
  uint32_t pattern = 0;
  for (const char letter : rule.pattern) pattern = pattern << 1 | (letter == '0' ? 0 : value >> (letter - 'a') & 1);
  const uint32_t mirror = (value & 1) != 0 ? (2U << wanted_bits) - 1 : 0;
  return (mirror & 1U << (wanted_bits - 1)) | (((value >> range.bits) * rule.scale + pattern) ^ mirror) >> 2;
}

constexpr auto kColors = [] {
  std::array<std::array<uint8_t, 256>, kRangeCount> table{};
  for (uint32_t r = kSmallestColorRange; r < kRangeCount; ++r) {
    const Range& range = kRanges[r];
    for (uint32_t value = 0; value < uint32_t{range.base} << range.bits; ++value) {
      table[r][value] = static_cast<uint8_t>(unquantize(range, range.color, value, 8));
    }
  }
  return table;
}();

constexpr auto kWeights = [] {
  std::array<std::array<uint8_t, 32>, kWeightRangeCount> table{};
  for (uint32_t r = 0; r < kWeightRangeCount; ++r) {
    const Range& range = kRanges[r];
    for (uint32_t value = 0; value < uint32_t{range.base} << range.bits; ++value) {
      const uint32_t weight = range.bits == 0 ? 0 : unquantize(range, range.weight, value, 6);
      table[r][value] = static_cast<uint8_t>(range.bits == 0 ? value * 64 / (range.base - 1) : weight + (weight > 32));
    }
  }
  return table;
}();

using Digits = std::array<uint32_t, 5>;

// Five digits in base 3, from eight bits.
Digits unpack_trits(uint32_t packed) {
  const auto not_three = [](uint32_t two_bits) { return two_bits == 3 ? 2 : two_bits; };
  Digits digits;
  uint32_t low = bit_field(packed, 0, 5);
  if (bit_field(packed, 2, 3) == 7) {
    low = bit_field(packed, 5, 3) << 2 | bit_field(packed, 0, 2);
    digits[3] = digits[4] = 2;
  } else {
    const bool last_is_two = bit_field(packed, 5, 2) == 3;
    digits[3] = last_is_two ? packed >> 7 : bit_field(packed, 5, 2);
    digits[4] = last_is_two ? 2 : packed >> 7;
  }
  const uint32_t first = bit_field(low, 0, 2);
  const uint32_t second = bit_field(low, 2, 2);
  digits[0] = first == 3 ? not_three(second) : first;
  digits[1] = first == 3 ? low >> 4 : not_three(second);
  digits[2] = first == 3 || second == 3 ? 2 : low >> 4;
  return digits;
}

// Three digits in base 5, from seven bits.
Digits unpack_quints(uint32_t packed) {
  uint32_t low = bit_field(packed, 0, 5);
  uint32_t last = packed >> 5;
  if (bit_field(packed, 1, 2) == 3) {
    if (last == 0) return {4, 4, (packed & 1) != 0 ? 4 : low >> 3};
    low ^= last << 1;
    last = 4;
  }
  return (low & 7) == 5 ? Digits{low >> 3, 4, last} : Digits{low & 7, low >> 3, last};
}

void read_sequence(Bits128 bits, uint32_t range_index, const uint8_t* unquantized, std::span<uint8_t> values) {
  // Five trits share eight bits, and three quints seven. This many of them follow the low bits of each value.
  constexpr Digits kTritBits = {2, 2, 1, 2, 1};
  constexpr Digits kQuintBits = {3, 2, 2};
  const Range& range = kRanges[range_index];
  const uint32_t group = range.base == 3 ? 5 : range.base == 5 ? 3 : 1;
  const Digits shares = range.base == 3 ? kTritBits : range.base == 5 ? kQuintBits : Digits{};
  BitReader reader(bits & ((Bits128{1} << sequence_bits(range_index, values.size())) - 1));
  for (size_t first = 0; first < values.size(); first += group) {
    Digits low_bits{};
    uint32_t packed = 0;
    for (uint32_t i = 0, position = 0; i < group; position += shares[i++]) {
      low_bits[i] = reader.take(range.bits);
      packed |= reader.take(shares[i]) << position;
    }
    const Digits digits = range.base == 3 ? unpack_trits(packed) : unpack_quints(packed);
    for (uint32_t i = 0; i < group && first + i < values.size(); ++i) {
      values[first + i] = unquantized[digits[i] << range.bits | low_bits[i]];
    }
  }
}

}  // namespace

uint32_t sequence_bits(uint32_t range, uint32_t count) {
  const uint32_t base = kRanges[range].base;
  return count * kRanges[range].bits + (base == 3 ? (count * 8 + 4) / 5 : base == 5 ? (count * 7 + 2) / 3 : 0);
}

void read_colors(Bits128 bits, uint32_t range, std::span<uint8_t> colors) {
  read_sequence(bits, range, kColors[range].data(), colors);
}

void read_weights(Bits128 bits, uint32_t range, std::span<uint8_t> weights) {
  read_sequence(bits, range, kWeights[range].data(), weights);
}

}  // namespace scoria::format::astc
