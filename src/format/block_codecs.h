#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

// The decoders behind decode_block. Each writes a block's texels row by row.
namespace scoria::format {

using Rgba8 = std::array<uint8_t, 4>;
using RgbaHalves = std::array<uint16_t, 4>;

inline constexpr uint32_t kSmallBlockTexels = 16;

// How a BC1 colour block treats its three-colour mode.
enum class Bc1Mode : uint8_t { Opaque, Transparent, AlwaysFourColors };

void decode_bc1(const std::byte* block, Bc1Mode mode, Rgba8* texels);
void decode_bc2_alpha(const std::byte* block, Rgba8* texels);
// One channel, whose values lie `stride` apart.
void decode_bc4(const std::byte* block, bool is_signed, uint8_t* values, size_t stride);
void decode_bc6h(const std::byte* block, bool is_signed, RgbaHalves* texels);
void decode_bc7(const std::byte* block, Rgba8* texels);

void decode_etc2(const std::byte* block, bool has_alpha_bit, Rgba8* texels);
void decode_eac_alpha(const std::byte* block, Rgba8* texels);
void decode_eac_11(const std::byte* block, bool is_signed, uint16_t* values, size_t stride);

// sRGB formats decode to bytes. The others have the decode mode decode_float16 ("ASTC Decode Mode" in the
// specification).
void decode_astc(const std::byte* block, uint32_t width, uint32_t height, Rgba8* texels);
void decode_astc(const std::byte* block, uint32_t width, uint32_t height, RgbaHalves* texels);

using Bits128 = __uint128_t;

template <typename Word>
Word load_word(const std::byte* bytes) {
  Word word;
  std::memcpy(&word, bytes, sizeof(word));
  return word;
}

// Up to 31 bits, from bit `first` up.
template <typename Word>
constexpr uint32_t bit_field(Word word, uint32_t first, uint32_t count) {
  return static_cast<uint32_t>(word >> first) & ((1U << count) - 1);
}

constexpr int32_t sign_extend(uint32_t value, uint32_t bits) {
  return static_cast<int32_t>(value << (32 - bits)) >> (32 - bits);
}

// Widens a number by repeating its bits, which keeps the ends of its range.
constexpr uint32_t replicate(uint32_t value, uint32_t bits, uint32_t wanted_bits) {
  uint32_t result = value << (wanted_bits - bits);
  for (; bits < wanted_bits; bits *= 2) result |= result >> bits;
  return result;
}

// From the least significant bit up, and zeros after the last.
class BitReader {
 public:
  explicit BitReader(Bits128 bits) : bits_(bits) {}

  uint32_t take(uint32_t count) {
    const uint32_t value = bit_field(bits_, 0, count);
    bits_ >>= count;
    return value;
  }

 private:
  Bits128 bits_;
};

}  // namespace scoria::format
