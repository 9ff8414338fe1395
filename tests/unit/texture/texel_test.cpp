#include "compiler/texture/texel.h"

#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "catch.h"

// The codec folds constants, so it runs here without a builder.
namespace scoria::texture {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

uint32_t bits_of(const ir::Value& value) { return static_cast<uint32_t>(value.constant_bits().value()); }
float float_of(const ir::Value& value) { return std::bit_cast<float>(bits_of(value)); }

uint32_t packed(VkFormat format, float r, float g = 0, float b = 0, float a = 0) {
  return bits_of(encode(format::info(format), {ir::F32(r), ir::F32(g), ir::F32(b), ir::F32(a)})[0]);
}

std::array<float, 4> unpacked(VkFormat format, uint32_t word) {
  const Texel texel = decode(format::info(format), {ir::U32(word)});
  return {float_of(texel[0]), float_of(texel[1]), float_of(texel[2]), float_of(texel[3])};
}

double srgb_curve(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

}  // namespace

TEST_CASE("normalised channels clamp, round to nearest and take NaN for zero") {
  CHECK(packed(VK_FORMAT_R8G8B8A8_UNORM, -1, 0.2F, 2, kNan) == 0x00FF3300);
  CHECK(packed(VK_FORMAT_B8G8R8A8_SNORM, -2, 1, kNan, -0.25F) == 0xE0817F00);
  CHECK(packed(VK_FORMAT_R5G6B5_UNORM_PACK16, 1, 0.25F, 0.1F) == (31 << 11 | 16 << 5 | 3));
  CHECK(packed(VK_FORMAT_A2B10G10R10_UNORM_PACK32, 1, 0, 0.25F, 0.7F) == (2U << 30 | 256 << 20 | 1023));
  CHECK(packed(VK_FORMAT_R10X6_UNORM_PACK16, 1) == 0xFFC0);
  CHECK(unpacked(VK_FORMAT_R8G8_SNORM, 0x7F80) == std::array<float, 4>{-1, 1, 0, 1});
  CHECK(unpacked(VK_FORMAT_A2B10G10R10_SSCALED_PACK32, 0x800003FF) == std::array<float, 4>{-1, 0, 0, -2});
}

TEST_CASE("the largest value of every normalised channel is exactly one") {
  for (uint32_t id = 0; id < format::id_count(); ++id) {
    const format::Info& format = format::info_of_id(static_cast<format::Id>(id));
    const bool is_unsigned = format.numeric == format::Numeric::Unorm || format.numeric == format::Numeric::Srgb;
    if (format.kind != format::Kind::Plain || !is_unsigned) continue;
    const TexelBits ones = {ir::U32(~0U), ir::U32(~0U)};
    for (uint32_t c = 0; c < 4; ++c) {
      CAPTURE(format.format, c);
      const float expected = format.channels[c].bits != 0 || c == 3 ? 1 : 0;
      CHECK(float_of(decode(format, ones)[c]) == expected);
      CHECK(float_of(decode_for_filtering(format, ones)[c]) == expected);
    }
  }
}

TEST_CASE("depth decodes to the nearest float and encodes to the same bits") {
  for (const auto& [format, largest, step] :
       {std::tuple(VK_FORMAT_D16_UNORM, 0xFFFFU, 51U), std::tuple(VK_FORMAT_X8_D24_UNORM_PACK32, 0xFFFFFFU, 9945U)}) {
    for (uint32_t value = 0; value <= largest; value += step) {
      const float depth = unpacked(format, value)[0];
      REQUIRE(depth == static_cast<float>(static_cast<double>(value) / largest));
      REQUIRE(packed(format, depth) == value);
    }
  }
}

TEST_CASE("sRGB follows its curve, and changes code halfway between two") {
  const format::Info& format = format::info(VK_FORMAT_R8_SRGB);
  for (uint32_t code = 0; code < 256; ++code) {
    CAPTURE(code);
    const double step = srgb_curve((code + 1) / 255.0) - srgb_curve(code / 255.0);
    const auto exact = Approx(srgb_curve(code / 255.0)).epsilon(0);
    REQUIRE(float_of(decode(format, {ir::U32(code)})[0]) == Approx(exact).margin(0.005 * step));
    REQUIRE(float_of(decode_for_filtering(format, {ir::U32(code)})[0]) == Approx(exact).margin(0.06 * step));
    REQUIRE(packed(VK_FORMAT_R8_SRGB, static_cast<float>(srgb_curve((code + 0.45) / 255))) == code);
    REQUIRE(packed(VK_FORMAT_R8_SRGB, static_cast<float>(srgb_curve((code - 0.45) / 255))) == code);
  }
  CHECK(packed(VK_FORMAT_R8G8B8A8_SRGB, 0.2F, 0, 0, 0.2F) == 0x3300007C);
}

TEST_CASE("small unsigned floats keep infinity and NaN, and nothing below zero") {
  constexpr VkFormat kFormat = VK_FORMAT_B10G11R11_UFLOAT_PACK32;
  CHECK(packed(kFormat, 1, 0.75F, 3) == (0x3C0 | 0x3A0 << 11 | 0x210U << 22));
  CHECK(packed(kFormat, -1, -kInfinity, -0.0F) == 0);
  CHECK(packed(kFormat, 1e9F) == 0x7BF);
  CHECK(packed(kFormat, kInfinity) == 0x7C0);
  CHECK(packed(kFormat, kNan) > 0x7C0);
  CHECK(packed(kFormat, 0x3p-20F) == 3);
  CHECK(packed(kFormat, 1 + 0x1p-7F) == 0x3C0);
  CHECK(packed(kFormat, 1 + 0x3p-7F) == 0x3C2);
  for (uint32_t code = 0; code <= 0x7C0; ++code) REQUIRE(packed(kFormat, unpacked(kFormat, code)[0]) == code);
}

TEST_CASE("a shared exponent suits the brightest channel") {
  constexpr VkFormat kFormat = VK_FORMAT_E5B9G9R9_UFLOAT_PACK32;
  CHECK(packed(kFormat, 1, 0.5F, 0.001F) == (16U << 27 | 128 << 9 | 256));
  CHECK(packed(kFormat, 1.999F) == (17U << 27 | 256));
  CHECK(packed(kFormat, kInfinity, kNan, -1) == (31U << 27 | 511));
  CHECK(unpacked(kFormat, 17U << 27 | 3 << 18 | 128 << 9 | 384) == std::array<float, 4>{3, 1, 3.0F / 128, 1});
}

TEST_CASE("a write mask keeps the other channels' bits") {
  const TexelBits merged =
      merge_channels(format::info(VK_FORMAT_A1R5G5B5_UNORM_PACK16), VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_A_BIT,
                     {ir::U32(0)}, {ir::U32(0xFFFF)});
  CHECK(bits_of(merged[0]) == 0x7C1F);
}

TEST_CASE("clear values are read as the format's kind of number") {
  const auto first_bytes = [](VkFormat format, const VkClearValue& value) {
    uint64_t bytes = 0;
    std::memcpy(&bytes, pack_clear_value(format::info(format), value).bytes.data(), sizeof(bytes));
    return bytes;
  };
  CHECK(first_bytes(VK_FORMAT_R16G16B16_SINT, {.color = {.int32 = {-2, 3, 4, 5}}}) == 0x0004'0003'FFFE);
  CHECK(first_bytes(VK_FORMAT_R16G16_SFLOAT, {.color = {.float32 = {1, -2}}}) == 0xC000'3C00);
  CHECK(first_bytes(VK_FORMAT_D16_UNORM, {.depthStencil = {0.25F, 9}}) == 0x4000);
  CHECK(first_bytes(VK_FORMAT_S8_UINT, {.depthStencil = {0.25F, 0x109}}) == 9);
}

}  // namespace scoria::texture
