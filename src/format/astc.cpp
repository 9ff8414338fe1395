// Decodes two-dimensional ASTC blocks, in the LDR profile of the Khronos Data Format Specification.

#include <algorithm>
#include <bit>
#include <optional>
#include <type_traits>
#include <utility>

#include "format/astc_sequence.h"
#include "format/block_codecs.h"

namespace scoria::format {
namespace {

using Color = std::array<int32_t, 4>;
using Endpoints = std::array<Color, 2>;

// Colours are interpolated in sixteen bits.
using Rgba16 = std::array<uint16_t, 4>;

constexpr Rgba16 kErrorColor = {0xFFFF, 0, 0xFFFF, 0xFFFF};
constexpr uint32_t kBlockBits = 128;
constexpr uint32_t kMaxWeights = 64;
constexpr uint32_t kMaxColorValues = 18;
constexpr uint32_t kMaxPartitions = 4;

// The grid of weights that a block stores, which is stretched over its texels.
struct Grid {
  uint32_t width = 0;  // 0: a reserved mode
  uint32_t height = 0;
  uint32_t planes = 1;
  uint32_t range = 0;  // of the weights; see astc_sequence.h

  uint32_t weight_count() const { return width * height * planes; }
};

// Decodes the 11-bit block mode.
Grid read_grid(uint32_t mode) {
  const uint32_t a = bit_field(mode, 5, 2);
  const bool is_small = (mode & 3) != 0;
  const uint32_t range_code = bit_field(mode, is_small ? 0 : 2, 2) << 1 | bit_field(mode, 4, 1);
  if (range_code < 2) return {};
  const auto grid = [&](uint32_t width, uint32_t height) {
    return Grid{width, height, 1 + bit_field(mode, 10, 1), range_code - 2 + 6 * bit_field(mode, 9, 1)};
  };
  const uint32_t b = bit_field(mode, 7, 2);
  if (is_small) {
    switch (bit_field(mode, 2, 2)) {
      case 0: return grid(b + 4, a + 2);
      case 1: return grid(b + 8, a + 2);
      case 2: return grid(a + 2, b + 8);
      default: return b >= 2 ? grid(b, a + 2) : grid(a + 2, b + 6);
    }
  }
  switch (b) {
    case 0: return grid(12, a + 2);
    case 1: return grid(a + 2, 12);
    case 2: return {a + 6, bit_field(mode, 9, 2) + 6, 1, range_code - 2};
    default: return a == 0 ? grid(6, 10) : a == 1 ? grid(10, 6) : Grid{};
  }
}

void convert(const Rgba16& color, Rgba8& srgb) {
  for (size_t c = 0; c < color.size(); ++c) srgb[c] = static_cast<uint8_t>(color[c] >> 8);
}

// The greatest value is 1. The others are divided by 65536, and rounded towards zero.
void convert(const Rgba16& color, RgbaHalves& halves) {
  constexpr uint16_t kOne = 0x3C00;
  for (size_t c = 0; c < color.size(); ++c) {
    const uint32_t value = color[c];
    // Values below 4 are denormal. The leading one of the others carries into the exponent.
    const uint32_t exponent = std::bit_width(value | 4) - 3;
    halves[c] = value == 0xFFFF ? kOne : static_cast<uint16_t>((exponent << 10) + (value << 8 >> exponent));
  }
}

// A "void-extent" block has one colour. Its extent is only a hint, but an illegal one makes the block an error.
Rgba16 constant_color(Bits128 bits) {
  constexpr uint32_t kNoExtent = 0x1FFF;
  const auto extent = [bits](uint32_t index) { return bit_field(bits, 12 + 13 * index, 13); };
  const bool has_extent = (extent(0) & extent(1) & extent(2) & extent(3)) != kNoExtent;
  const bool is_hdr = bit_field(bits, 9, 1) != 0;
  if (is_hdr || (has_extent && (extent(0) >= extent(1) || extent(2) >= extent(3)))) return kErrorColor;
  const auto channel = [&](uint32_t c) { return static_cast<uint16_t>(bit_field(bits, 64 + 16 * c, 16)); };
  return {channel(0), channel(1), channel(2), channel(3)};
}

Bits128 reversed(Bits128 bits) {
  const auto reverse = [](uint64_t word) {
    word = (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
    word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
    return __builtin_bswap64((word & 0x0F0F0F0F0F0F0F0F) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0F));
  };
  return Bits128{reverse(static_cast<uint64_t>(bits))} << 64 | reverse(static_cast<uint64_t>(bits >> 64));
}

// An encoder asks for "blue contraction" by storing the brighter endpoint first. The decoder then swaps the two, and
// averages red and green with blue, which gives colours near grey one more bit of precision.
Endpoints undo_blue_contraction(const Color& first, const Color& second) {
  const auto brightness = [](const Color& c) { return c[0] + c[1] + c[2]; };
  const auto contract = [](const Color& c) { return Color{(c[0] + c[2]) >> 1, (c[1] + c[2]) >> 1, c[2], c[3]}; };
  return brightness(second) >= brightness(first) ? Endpoints{first, second}
                                                 : Endpoints{contract(second), contract(first)};
}

// `mode` is the colour endpoint mode. HDR modes give nothing. The caller clamps the results to a byte.
std::optional<Endpoints> decode_endpoints(uint32_t mode, const uint8_t* stored) {
  std::array<int32_t, 8> v{};
  std::copy_n(stored, (mode / 4 + 1) * 2, v.begin());
  if (mode == 5 || mode == 9 || mode == 13) {
    // Base and offset modes: the top bit of each base is stored in its offset, which is a signed 6-bit number.
    for (uint32_t i = 0; i < v.size(); i += 2) {
      v[i] = v[i] >> 1 | (v[i + 1] & 0x80);
      v[i + 1] = v[i] + sign_extend(v[i + 1] >> 1, 6);
    }
  }
  const auto grey = [](int32_t level, int32_t alpha = 255) { return Color{level, level, level, alpha}; };
  const auto scaled = [&](int32_t alpha) { return Color{v[0] * v[3] >> 8, v[1] * v[3] >> 8, v[2] * v[3] >> 8, alpha}; };
  switch (mode) {
    case 0: return Endpoints{grey(v[0]), grey(v[1])};
    case 1: {
      const int32_t base = v[0] >> 2 | (v[1] & 0xC0);
      return Endpoints{grey(base), grey(base + (v[1] & 0x3F))};
    }
    case 4:
    case 5: return Endpoints{grey(v[0], v[2]), grey(v[1], v[3])};
    case 6: return Endpoints{scaled(255), Color{v[0], v[1], v[2], 255}};
    case 8:
    case 9: return undo_blue_contraction({v[0], v[2], v[4], 255}, {v[1], v[3], v[5], 255});
    case 10: return Endpoints{scaled(v[4]), Color{v[0], v[1], v[2], v[5]}};
    case 12:
    case 13: return undo_blue_contraction({v[0], v[2], v[4], v[6]}, {v[1], v[3], v[5], v[7]});
    default: return std::nullopt;
  }
}

// Which partition, and so which pair of endpoints, each texel belongs to. A hash of the seed gives each partition a
// linear function of x and y modulo 64, and a texel goes to the partition whose function is largest there.
class Partitioning {
 public:
  Partitioning(uint32_t seed, uint32_t count, bool is_small_block) : count_(count) {
    const uint32_t random = hash(seed + (count - 1) * 1024);
    uint32_t shift_x = count == 3 ? 6 : 5;
    uint32_t shift_y = (seed & 2) != 0 ? 4 : 5;
    if ((seed & 1) != 0) std::swap(shift_x, shift_y);
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t x = bit_field(random, i * 8, 4);
      const uint32_t y = bit_field(random, i * 8 + 4, 4);
      const uint32_t scale = is_small_block ? 2 : 1;
      teeth_[i] = {(x * x >> shift_x) * scale, (y * y >> shift_y) * scale, random >> (14 - i * 4)};
    }
  }

  uint32_t at(uint32_t x, uint32_t y) const {
    const auto height = [&](uint32_t i) {
      return (teeth_[i].slope_x * x + teeth_[i].slope_y * y + teeth_[i].start) % 64;
    };
    uint32_t best = 0;
    for (uint32_t i = 1; i < count_; ++i) best = height(i) > height(best) ? i : best;
    return best;
  }

 private:
  struct Sawtooth {
    uint32_t slope_x;
    uint32_t slope_y;
    uint32_t start;
  };

  static uint32_t hash(uint32_t value) {
    value = (value ^ value >> 15) * 0xEEDE0891;
    value ^= value >> 5;
    value += value << 16;
    value ^= value >> 7;
    value ^= value >> 3;
    value ^= value << 6;
    return value ^ value >> 17;
  }

  uint32_t count_;
  std::array<Sawtooth, kMaxPartitions> teeth_{};
};

class Block {
 public:
  Block(Bits128 bits, uint32_t width, uint32_t height)
      : bits_(bits), width_(width), height_(height), grid_(read_grid(field(0, 11))), partitions_(field(11, 2) + 1) {}

  // False if the block is not legal.
  bool read() {
    const uint32_t count = grid_.weight_count();
    const uint32_t weight_bits = astc::sequence_bits(grid_.range, count);
    if (count > kMaxWeights || weight_bits < 24 || weight_bits > 96 || grid_.width > width_ || grid_.height > height_ ||
        (grid_.planes == 2 && partitions_ == kMaxPartitions)) {
      return false;
    }
    astc::read_weights(reversed(bits_), grid_.range, std::span(weights_).first(count));
    unread_end_ = kBlockBits - weight_bits;
    const std::array<uint32_t, kMaxPartitions> modes = read_endpoint_modes();
    if (grid_.planes == 2) second_plane_channel_ = take_from_end(2);
    return read_endpoints(modes);
  }

  template <typename Texel>
  void write_texels(Texel* texels) const {
    constexpr bool kIsSrgb = std::is_same_v<Texel, Rgba8>;
    const Partitioning partitioning(field(13, 10), partitions_, width_ * height_ < 31);
    const uint32_t step_x = (1024 + width_ / 2) / (width_ - 1) * (grid_.width - 1);
    const uint32_t step_y = (1024 + height_ / 2) / (height_ - 1) * (grid_.height - 1);
    for (uint32_t y = 0; y < height_; ++y) {
      for (uint32_t x = 0; x < width_; ++x) {
        const std::optional<Endpoints>& endpoints = endpoints_[partitioning.at(x, y)];
        convert(endpoints ? mix(*endpoints, (x * step_x + 32) >> 6, (y * step_y + 32) >> 6, kIsSrgb) : kErrorColor,
                *texels++);
      }
    }
  }

 private:
  uint32_t field(uint32_t first, uint32_t count) const { return bit_field(bits_, first, count); }
  uint32_t take_from_end(uint32_t count) { return field(unread_end_ -= count, count); }

  std::array<uint32_t, kMaxPartitions> read_endpoint_modes() {
    std::array<uint32_t, kMaxPartitions> modes;
    modes.fill(field(partitions_ == 1 ? 13 : 25, 4));
    const uint32_t selector = partitions_ == 1 ? 0 : field(23, 2);
    if (selector == 0) return modes;
    const uint32_t packed = modes[0] | take_from_end(3 * partitions_ - 4) << 4;
    for (uint32_t i = 0; i < partitions_; ++i) {
      modes[i] = (selector - 1 + bit_field(packed, i, 1)) * 4 + bit_field(packed, partitions_ + 2 * i, 2);
    }
    return modes;
  }

  bool read_endpoints(const std::array<uint32_t, kMaxPartitions>& modes) {
    const auto value_count = [](uint32_t mode) { return (mode / 4 + 1) * 2; };
    uint32_t count = 0;
    for (uint32_t i = 0; i < partitions_; ++i) count += value_count(modes[i]);
    // The colours get the largest range that fits.
    const uint32_t start = partitions_ == 1 ? 17 : 29;
    uint32_t range = astc::kRangeCount - 1;
    while (range >= astc::kSmallestColorRange && start + astc::sequence_bits(range, count) > unread_end_) --range;
    if (count > kMaxColorValues || range < astc::kSmallestColorRange) return false;

    std::array<uint8_t, kMaxColorValues> values{};
    astc::read_colors(bits_ >> start, range, std::span(values).first(count));
    for (uint32_t i = 0, next = 0; i < partitions_; next += value_count(modes[i++])) {
      endpoints_[i] = decode_endpoints(modes[i], &values[next]);
    }
    return true;
  }

  // The weight grid, interpolated bilinearly. x and y count sixteenths of a grid cell.
  int32_t weight_at(uint32_t plane, uint32_t x, uint32_t y) const {
    const uint8_t* top = &weights_[(y / 16 * grid_.width + x / 16) * grid_.planes + plane];
    const uint8_t* bottom = top + grid_.width * grid_.planes;
    const uint32_t both = (x % 16 * (y % 16) + 8) / 16;
    const uint32_t right = x % 16 - both;
    const uint32_t below = y % 16 - both;
    return static_cast<int32_t>(top[0] * (16 - right - below - both) + top[grid_.planes] * right + bottom[0] * below +
                                bottom[grid_.planes] * both + 8) /
           16;
  }

  Rgba16 mix(const Endpoints& endpoints, uint32_t grid_x, uint32_t grid_y, bool is_srgb) const {
    const auto widen = [is_srgb](int32_t unclamped) {
      const int32_t value = std::clamp(unclamped, 0, 255);
      return value << 8 | (is_srgb ? 0x80 : value);
    };
    const int32_t first_weight = weight_at(0, grid_x, grid_y);
    Rgba16 color;
    for (uint32_t c = 0; c < color.size(); ++c) {
      const int32_t weight = c == second_plane_channel_ ? weight_at(1, grid_x, grid_y) : first_weight;
      color[c] = (widen(endpoints[0][c]) * (64 - weight) + widen(endpoints[1][c]) * weight + 32) >> 6;
    }
    return color;
  }

  Bits128 bits_;
  uint32_t width_;
  uint32_t height_;
  Grid grid_;
  uint32_t partitions_;
  uint32_t unread_end_ = kBlockBits;
  uint32_t second_plane_channel_ = UINT32_MAX;
  // Padded: interpolation also reads the row below the last, and multiplies it by zero.
  std::array<uint8_t, kMaxWeights + 32> weights_{};
  std::array<std::optional<Endpoints>, kMaxPartitions> endpoints_;
};

template <typename Texel>
void decode(const std::byte* block, uint32_t width, uint32_t height, Texel* texels) {
  constexpr uint32_t kConstantColorMode = 0x1FC;
  const auto bits = load_word<Bits128>(block);
  const bool is_constant = bit_field(bits, 0, 9) == kConstantColorMode;
  if (Block parsed(bits, width, height); !is_constant && parsed.read()) return parsed.write_texels(texels);
  convert(is_constant ? constant_color(bits) : kErrorColor, texels[0]);
  std::fill_n(texels + 1, width * height - 1, texels[0]);
}

}  // namespace

void decode_astc(const std::byte* block, uint32_t width, uint32_t height, Rgba8* texels) {
  decode(block, width, height, texels);
}

void decode_astc(const std::byte* block, uint32_t width, uint32_t height, RgbaHalves* texels) {
  decode(block, width, height, texels);
}

}  // namespace scoria::format
