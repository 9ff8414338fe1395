#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "format/block_codecs.h"
#include "format/bptc.h"

namespace scoria::format {
namespace {

constexpr uint16_t kHalfOne = 0x3C00;
constexpr uint16_t kHalfSign = 0x8000;

// The next bits of the block belong to this channel of this endpoint.
struct Field {
  uint8_t channel = 0;
  uint8_t endpoint = 0;
  uint8_t first_bit = 0;
  uint8_t bits = 0;
};
using Fields = std::array<Field, 24>;

// "G2.0-3" is bits 0 to 3, in hexadecimal, of the green of endpoint 2.
constexpr Fields parse(std::string_view text) {
  const auto digit = [](char c) { return static_cast<uint8_t>(c <= '9' ? c - '0' : c - 'A' + 10); };
  Fields fields;
  for (size_t count = 0; !text.empty(); ++count) {
    const std::string_view word = text.substr(0, text.find(' '));
    fields[count] = {static_cast<uint8_t>(std::string_view("RGB").find(word[0])), digit(word[1]), digit(word[3]),
                     static_cast<uint8_t>(digit(word.back()) - digit(word[3]) + 1)};
    text.remove_prefix(std::min(word.size() + 1, text.size()));
  }
  return fields;
}

struct Mode {
  uint8_t code;
  uint8_t endpoint_bits;
  std::array<uint8_t, 3> delta_bits;  // zeros: the later endpoints are stored whole
  Fields fields;

  constexpr bool has_two_subsets() const { return (code & 3) != 3; }
};

constexpr Mode kModes[] = {
    {0b00,
     10,
     {5, 5, 5},
     parse("G2.4 B2.4 B3.4 R0.0-9 G0.0-9 B0.0-9 R1.0-4 G3.4 G2.0-3 G1.0-4 B3.0 G3.0-3 B1.0-4 B3.1 B2.0-3 R2.0-4 B3.2 "
           "R3.0-4 B3.3")},
    {0b01,
     7,
     {6, 6, 6},
     parse("G2.5 G3.4 G3.5 R0.0-6 B3.0 B3.1 B2.4 G0.0-6 B2.5 B3.2 G2.4 B0.0-6 B3.3 B3.5 B3.4 R1.0-5 G2.0-3 G1.0-5 "
           "G3.0-3 B1.0-5 B2.0-3 R2.0-5 R3.0-5")},
    {0b00010,
     11,
     {5, 4, 4},
     parse("R0.0-9 G0.0-9 B0.0-9 R1.0-4 R0.A G2.0-3 G1.0-3 G0.A B3.0 G3.0-3 B1.0-3 B0.A B3.1 B2.0-3 R2.0-4 B3.2 R3.0-4 "
           "B3.3")},
    {0b00110,
     11,
     {4, 5, 4},
     parse("R0.0-9 G0.0-9 B0.0-9 R1.0-3 R0.A G3.4 G2.0-3 G1.0-4 G0.A G3.0-3 B1.0-3 B0.A B3.1 B2.0-3 R2.0-3 B3.0 B3.2 "
           "R3.0-3 G2.4 B3.3")},
    {0b01010,
     11,
     {4, 4, 5},
     parse("R0.0-9 G0.0-9 B0.0-9 R1.0-3 R0.A B2.4 G2.0-3 G1.0-3 G0.A B3.0 G3.0-3 B1.0-4 B0.A B2.0-3 R2.0-3 B3.1 B3.2 "
           "R3.0-3 B3.4 B3.3")},
    {0b01110,
     9,
     {5, 5, 5},
     parse("R0.0-8 B2.4 G0.0-8 G2.4 B0.0-8 B3.4 R1.0-4 G3.4 G2.0-3 G1.0-4 B3.0 G3.0-3 B1.0-4 B3.1 B2.0-3 R2.0-4 B3.2 "
           "R3.0-4 B3.3")},
    {0b10010,
     8,
     {6, 5, 5},
     parse("R0.0-7 G3.4 B2.4 G0.0-7 B3.2 G2.4 B0.0-7 B3.3 B3.4 R1.0-5 G2.0-3 G1.0-4 B3.0 G3.0-3 B1.0-4 B3.1 B2.0-3 "
           "R2.0-5 R3.0-5")},
    {0b10110,
     8,
     {5, 6, 5},
     parse("R0.0-7 B3.0 B2.4 G0.0-7 G2.5 G2.4 B0.0-7 G3.5 B3.4 R1.0-4 G3.4 G2.0-3 G1.0-5 G3.0-3 B1.0-4 B3.1 B2.0-3 "
           "R2.0-4 B3.2 R3.0-4 B3.3")},
    {0b11010,
     8,
     {5, 5, 6},
     parse("R0.0-7 B3.1 B2.4 G0.0-7 B2.5 G2.4 B0.0-7 B3.5 B3.4 R1.0-4 G3.4 G2.0-3 G1.0-4 B3.0 G3.0-3 B1.0-5 B2.0-3 "
           "R2.0-4 B3.2 R3.0-4 B3.3")},
    {0b11110,
     6,
     {0, 0, 0},
     parse("R0.0-5 G3.4 B3.0 B3.1 B2.4 G0.0-5 G2.5 B2.5 B3.2 G2.4 B0.0-5 G3.5 B3.3 B3.5 B3.4 R1.0-5 G2.0-3 G1.0-5 "
           "G3.0-3 B1.0-5 B2.0-3 R2.0-5 R3.0-5")},
    {0b00011, 10, {0, 0, 0}, parse("R0.0-9 G0.0-9 B0.0-9 R1.0-9 G1.0-9 B1.0-9")},
    {0b00111, 11, {9, 9, 9}, parse("R0.0-9 G0.0-9 B0.0-9 R1.0-8 R0.A G1.0-8 G0.A B1.0-8 B0.A")},
    {0b01011, 12, {8, 8, 8}, parse("R0.0-9 G0.0-9 B0.0-9 R1.0-7 R0.B R0.A G1.0-7 G0.B G0.A B1.0-7 B0.B B0.A")},
    {0b01111,
     16,
     {4, 4, 4},
     parse("R0.0-9 G0.0-9 B0.0-9 R1.0-3 R0.F R0.E R0.D R0.C R0.B R0.A G1.0-3 G0.F G0.E G0.D G0.C G0.B G0.A B1.0-3 B0.F "
           "B0.E B0.D B0.C B0.B B0.A")},
};

using Endpoints = std::array<std::array<int32_t, 3>, 4>;

// Widens an endpoint to sixteen bits, so that its least and greatest values become those of the wider range.
int32_t unquantize(int32_t value, uint32_t bits, bool is_signed) {
  if (bits == 16 || value == 0) return value;
  const uint32_t magnitude_bits = is_signed ? bits - 1 : bits;
  const int32_t top = is_signed ? 0x7FFF : 0xFFFF;
  const int32_t magnitude = std::abs(value);
  const int32_t wide = magnitude >= (1 << magnitude_bits) - 1 ? top : (magnitude * 2 + 1) << (15 - bits);
  return value < 0 ? -wide : wide;
}

Endpoints read_endpoints(BitReader& reader, const Mode& mode, bool is_signed) {
  std::array<std::array<uint32_t, 3>, 4> stored{};
  for (const Field& field : mode.fields)
    stored[field.endpoint][field.channel] |= reader.take(field.bits) << field.first_bit;
  Endpoints endpoints;
  for (uint32_t e = 0; e < endpoints.size(); ++e) {
    for (uint32_t c = 0; c < 3; ++c) {
      uint32_t value = stored[e][c];
      if (e != 0 && mode.delta_bits[c] != 0) {
        value = bit_field(stored[0][c] + sign_extend(value, mode.delta_bits[c]), 0, mode.endpoint_bits);
      }
      const int32_t number = is_signed ? sign_extend(value, mode.endpoint_bits) : static_cast<int32_t>(value);
      endpoints[e][c] = unquantize(number, mode.endpoint_bits, is_signed);
    }
  }
  return endpoints;
}

// Scaling by 31/32 puts the top of the range at the largest finite half.
uint16_t to_half(int32_t value, bool is_signed) {
  const auto magnitude = static_cast<uint16_t>(std::abs(value) * 31 >> (is_signed ? 5 : 6));
  return value < 0 && magnitude != 0 ? magnitude | kHalfSign : magnitude;
}

}  // namespace

void decode_bc6h(const std::byte* block, bool is_signed, std::array<uint16_t, 4>* texels) {
  std::fill_n(texels, kSmallBlockTexels, std::array<uint16_t, 4>{0, 0, 0, kHalfOne});
  BitReader reader(load_word<Bits128>(block));
  uint32_t code = reader.take(2);
  if (code >= 2) code |= reader.take(3) << 2;
  const Mode* mode = std::ranges::find(kModes, code, &Mode::code);
  if (mode == std::end(kModes)) return;

  const Endpoints endpoints = read_endpoints(reader, *mode, is_signed);
  const bptc::Partition partition = mode->has_two_subsets() ? bptc::kTwoSubsets[reader.take(5)] : bptc::kOneSubset;
  const bptc::Weights weights = bptc::read_weights(reader, partition, mode->has_two_subsets() ? 3 : 4);
  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) {
    const uint32_t first = partition.subset_of(i) * 2;
    for (uint32_t c = 0; c < 3; ++c) {
      texels[i][c] = to_half(bptc::interpolate(endpoints[first][c], endpoints[first + 1][c], weights[i]), is_signed);
    }
  }
}

}  // namespace scoria::format
