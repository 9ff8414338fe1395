#include <algorithm>
#include <cstdlib>

#include "format/block_codecs.h"

namespace scoria::format {
namespace {

using Color = std::array<int32_t, 3>;
using Palette = std::array<Rgba8, 4>;

constexpr int32_t kIntensitySteps[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                           {18, 60}, {24, 80}, {33, 106}, {47, 183}};
constexpr int32_t kPaintDistances[8] = {3, 6, 11, 16, 23, 32, 41, 64};

// The positive half of each EAC modifier table. The negative modifiers are their bitwise complements.
constexpr int32_t kEacSteps[16][4] = {
    {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
    {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
    {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8},
};

// Blocks are big-endian, and count their texels column by column.
uint64_t load_block(const std::byte* block) { return __builtin_bswap64(load_word<uint64_t>(block)); }
constexpr uint32_t stored_position(uint32_t texel) { return texel % 4 * 4 + texel / 4; }

int32_t expand(uint32_t value, uint32_t bits) { return static_cast<int32_t>(replicate(value, bits, 8)); }
Color expand_444(uint32_t color) { return {expand(color >> 8, 4), expand(color >> 4 & 15, 4), expand(color & 15, 4)}; }

Rgba8 shade(const Color& color, int32_t step) {
  const auto channel = [step](int32_t value) { return static_cast<uint8_t>(std::clamp(value + step, 0, 255)); };
  return {channel(color[0]), channel(color[1]), channel(color[2]), 255};
}

class ColorBlock {
 public:
  ColorBlock(const std::byte* block, bool has_alpha_bit)
      : bits_(load_block(block)),
        is_differential_(has_alpha_bit || field(33, 1) != 0),
        is_opaque_(!has_alpha_bit || field(33, 1) != 0) {}

  void decode(Rgba8* texels) const {
    std::array<Color, 2> bases;
    for (uint32_t c = 0; c < 3; ++c) {
      const uint32_t byte = field(56 - c * 8, 8);
      if (!is_differential_) {
        bases[0][c] = expand(byte >> 4, 4);
        bases[1][c] = expand(byte & 15, 4);
        continue;
      }
      // ETC2 selects its T, H and planar modes by a base and a difference whose sum overflows.
      const uint32_t second = (byte >> 3) + sign_extend(byte, 3);
      if (second > 31) {
        if (c == 2) return decode_planar(texels);
        const Palette palette = c == 0 ? t_palette() : h_palette();
        return paint({palette, palette}, texels);
      }
      bases[0][c] = expand(byte >> 3, 5);
      bases[1][c] = expand(second, 5);
    }
    paint({intensity_palette(bases[0], field(37, 3)), intensity_palette(bases[1], field(34, 3))}, texels);
  }

 private:
  uint32_t field(uint32_t first, uint32_t count) const { return bit_field(bits_, first, count); }

  Palette intensity_palette(const Color& base, uint32_t table) const {
    const auto [small, large] = kIntensitySteps[table];
    return {shade(base, is_opaque_ ? small : 0), shade(base, large), shade(base, -small), shade(base, -large)};
  }

  Palette t_palette() const {
    const Color single = expand_444(field(59, 2) << 10 | field(48, 10));
    const Color centre = expand_444(field(36, 12));
    const int32_t distance = kPaintDistances[field(34, 2) << 1 | field(32, 1)];
    return {shade(single, 0), shade(centre, distance), shade(centre, 0), shade(centre, -distance)};
  }

  Palette h_palette() const {
    const uint32_t first = field(56, 7) << 5 | field(51, 2) << 3 | field(47, 3);
    const uint32_t second = field(35, 12);
    const int32_t distance = kPaintDistances[field(34, 1) << 2 | field(32, 1) << 1 | (first >= second ? 1 : 0)];
    return {shade(expand_444(first), distance), shade(expand_444(first), -distance),
            shade(expand_444(second), distance), shade(expand_444(second), -distance)};
  }

  // One palette for each half of the block.
  void paint(const std::array<Palette, 2>& palettes, Rgba8* texels) const {
    const bool halves_are_rows = field(32, 1) != 0;
    for (uint32_t i = 0; i < kSmallBlockTexels; ++i) {
      const uint32_t index = field(16 + stored_position(i), 1) << 1 | field(stored_position(i), 1);
      texels[i] = index == 2 && !is_opaque_ ? Rgba8{} : palettes[halves_are_rows ? i / 8 : i % 4 / 2][index];
    }
  }

  void decode_planar(Rgba8* texels) const {
    const Color origin = {expand(field(57, 6), 6), expand(field(56, 1) << 6 | field(49, 6), 7),
                          expand(field(48, 1) << 5 | field(43, 2) << 3 | field(39, 3), 6)};
    const Color right = {expand(field(34, 5) << 1 | field(32, 1), 6), expand(field(25, 7), 7), expand(field(19, 6), 6)};
    const Color below = {expand(field(13, 6), 6), expand(field(6, 7), 7), expand(field(0, 6), 6)};
    for (int32_t i = 0; i < int32_t{kSmallBlockTexels}; ++i) {
      Color color;
      for (uint32_t c = 0; c < 3; ++c) {
        color[c] = (i % 4 * (right[c] - origin[c]) + i / 4 * (below[c] - origin[c]) + 4 * origin[c] + 2) >> 2;
      }
      texels[i] = shade(color, 0);
    }
  }

  uint64_t bits_;
  bool is_differential_;
  bool is_opaque_;
};

class EacBlock {
 public:
  explicit EacBlock(const std::byte* block) : bits_(load_block(block)) {}

  uint32_t base() const { return bit_field(bits_, 56, 8); }
  int32_t multiplier() const { return static_cast<int32_t>(bit_field(bits_, 52, 4)); }
  int32_t step(uint32_t texel) const {
    const uint32_t index = bit_field(bits_, 45 - 3 * stored_position(texel), 3);
    const int32_t up = kEacSteps[bit_field(bits_, 48, 4)][index % 4];
    return index < 4 ? ~up : up;
  }

 private:
  uint64_t bits_;
};

}  // namespace

void decode_etc2(const std::byte* block, bool has_alpha_bit, Rgba8* texels) {
  ColorBlock(block, has_alpha_bit).decode(texels);
}

void decode_eac_alpha(const std::byte* block, Rgba8* texels) {
  const EacBlock eac(block);
  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) {
    texels[i][3] =
        static_cast<uint8_t>(std::clamp(static_cast<int32_t>(eac.base()) + eac.step(i) * eac.multiplier(), 0, 255));
  }
}

void decode_eac_11(const std::byte* block, bool is_signed, uint16_t* values, size_t stride) {
  const EacBlock eac(block);
  const int32_t base =
      is_signed ? std::max(sign_extend(eac.base(), 8), -127) * 8 : static_cast<int32_t>(eac.base()) * 8 + 4;
  const int32_t scale = std::max(eac.multiplier() * 8, 1);
  for (uint32_t i = 0; i < kSmallBlockTexels; ++i) {
    const int32_t value = base + eac.step(i) * scale;
    const uint32_t magnitude =
        is_signed ? replicate(std::min(std::abs(value), 1023), 10, 15) : replicate(std::clamp(value, 0, 2047), 11, 16);
    values[i * stride] = static_cast<uint16_t>(value < 0 ? -magnitude : magnitude);
  }
}

}  // namespace scoria::format
