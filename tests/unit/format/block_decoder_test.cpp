#include "format/block_decoder.h"

#include <cstring>
#include <random>
#include <vector>

#include "catch.h"

namespace scoria::format {
namespace {

template <typename Texel>
std::vector<Texel> first_texels(VkFormat format, std::array<uint64_t, 2> block, size_t count) {
  DecodedBlock decoded;
  decode_block(info(format), reinterpret_cast<const std::byte*>(block.data()), decoded);
  std::vector<Texel> texels(count);
  std::memcpy(texels.data(), decoded.data(), count * sizeof(Texel));
  return texels;
}

// FNV-1a of the texels of 4000 random blocks.
uint64_t digest(const Info& format) {
  std::mt19937 random(1);
  uint64_t hash = 0xCBF29CE484222325;
  const uint32_t size_bytes = format.block_width * format.block_height * info(format.decoded).block_bytes;
  for (uint32_t round = 0; round < 4000; ++round) {
    std::array<uint32_t, 4> block{};
    for (uint32_t& word : block) word = static_cast<uint32_t>(random());
    DecodedBlock decoded;
    decode_block(format, reinterpret_cast<const std::byte*>(block.data()), decoded);
    const auto* bytes = reinterpret_cast<const uint8_t*>(decoded.data());
    for (uint32_t i = 0; i < size_bytes; ++i) hash = (hash ^ bytes[i]) * 0x100000001B3;
  }
  return hash;
}

using Words = std::vector<uint32_t>;

// Texels 0 to 3 take palette entries 0 to 3.
constexpr uint64_t kRedToBlue = 0xE4'001F'F800;
constexpr uint64_t kBlueToRed = 0xE4'F800'001F;
// Texels 0 to 7 take entries 0 to 7.
constexpr uint64_t kEightEntries = uint64_t{076543210} << 16;

}  // namespace

TEST_CASE("BC1 has four colours, or three and black") {
  CHECK(first_texels<uint32_t>(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, {kRedToBlue}, 4) ==
        Words{0xFF0000FF, 0xFFFF0000, 0xFF5500AA, 0xFFAA0055});
  CHECK(first_texels<uint32_t>(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, {kBlueToRed}, 4) ==
        Words{0xFFFF0000, 0xFF0000FF, 0xFF800080, 0});
  CHECK(first_texels<uint32_t>(VK_FORMAT_BC1_RGB_UNORM_BLOCK, {kBlueToRed}, 4)[3] == 0xFF000000);
}

TEST_CASE("BC2 and BC3 always have four colours, and alpha of their own") {
  CHECK(first_texels<uint32_t>(VK_FORMAT_BC2_UNORM_BLOCK, {0xF810, kBlueToRed}, 4) ==
        Words{0x00FF0000, 0x110000FF, 0x88AA0055, 0xFF5500AA});
  CHECK(first_texels<uint32_t>(VK_FORMAT_BC3_UNORM_BLOCK, {kEightEntries | 0x70, kBlueToRed}, 4) ==
        Words{0x70FF0000, 0x000000FF, 0x60AA0055, 0x505500AA});
}

TEST_CASE("BC4 and BC5 have eight steps, or six and both ends of the range") {
  CHECK(first_texels<uint8_t>(VK_FORMAT_BC4_UNORM_BLOCK, {kEightEntries | 60 << 8 | 10}, 8) ==
        std::vector<uint8_t>{10, 60, 20, 30, 40, 50, 0, 255});
  CHECK(first_texels<int8_t>(VK_FORMAT_BC4_SNORM_BLOCK, {kEightEntries | 123 << 8 | 0x80}, 8) ==
        std::vector<int8_t>{-127, 123, -77, -27, 23, 73, -127, 127});
  CHECK(first_texels<uint8_t>(VK_FORMAT_BC5_UNORM_BLOCK, {kEightEntries | 70, kEightEntries | 7}, 6) ==
        std::vector<uint8_t>{70, 7, 0, 0, 60, 6});
}

TEST_CASE("signed EAC is symmetric and clamps") {
  // Base -2 and no multiplier, with steps of -3 from entry 0: -19 of 1023.
  CHECK(first_texels<int16_t>(VK_FORMAT_EAC_R11_SNORM_BLOCK, {0x00FE}, 1)[0] == -(19 << 5));
  CHECK(first_texels<int16_t>(VK_FORMAT_EAC_R11_SNORM_BLOCK, {0xF080}, 1)[0] == -32767);
}

TEST_CASE("an ASTC block of one colour gives that colour") {
  constexpr uint64_t kOneColor = 0xFFFFFFFFFFFFFDFC;
  CHECK(first_texels<uint32_t>(VK_FORMAT_ASTC_6x5_SRGB_BLOCK, {kOneColor, 0xFFFF'0003'80BF'00F0}, 30) ==
        Words(30, 0xFF008000));
  // As halves: 240 / 65536 is 1.875 * 2^-9, 32959 / 65536 is cut to (1 + 5 / 1024) / 2, and 3 / 65536 is 768 * 2^-24.
  CHECK(first_texels<uint64_t>(VK_FORMAT_ASTC_6x5_UNORM_BLOCK, {kOneColor, 0xFFFF'0003'80BF'00F0}, 30) ==
        std::vector<uint64_t>(30, 0x3C00'0300'3805'1B80));
}

TEST_CASE("an illegal ASTC block is magenta") {
  CHECK(first_texels<uint64_t>(VK_FORMAT_ASTC_12x12_UNORM_BLOCK, {}, 144) ==
        std::vector<uint64_t>(144, 0x3C00'3C00'0000'3C00));
}

// The digests were made with the reference decoders of the Khronos conformance suite.
TEST_CASE("formats that are specified bit for bit decode random blocks as the reference does") {
  const std::pair<VkFormat, uint64_t> expected[] = {
      {VK_FORMAT_BC6H_UFLOAT_BLOCK, 0xC269687E6E3E2629},
      {VK_FORMAT_BC6H_SFLOAT_BLOCK, 0x530401AAE2F51D7B},
      {VK_FORMAT_BC7_UNORM_BLOCK, 0x09F1108C53101C72},
      {VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, 0x7820D6C63BAD4D28},
      {VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, 0x5F20B0F28DE52FF6},
      {VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, 0x4C8B8832CF07832B},
      {VK_FORMAT_EAC_R11G11_UNORM_BLOCK, 0xD01597654DF185E4},
      {VK_FORMAT_ASTC_4x4_SRGB_BLOCK, 0xAB950A38196B5CFA},
      {VK_FORMAT_ASTC_6x5_SRGB_BLOCK, 0x17D25C268E6F9E68},
      {VK_FORMAT_ASTC_8x8_SRGB_BLOCK, 0x5B6638E11EB94668},
      {VK_FORMAT_ASTC_12x12_SRGB_BLOCK, 0x590D35794D4BAC83},
  };
  for (const auto& [format, hash] : expected) {
    CAPTURE(format);
    CHECK(digest(info(format)) == hash);
  }
}

}  // namespace scoria::format
