#include "compiler/texture/integer_filter.h"

#include <bit>
#include <cmath>

#include "catch.h"

namespace scoria::texture {
namespace {

using Square = std::array<uint32_t, 4>;

// Constants fold, so this runs the very code that routines get.
float filtered(VkFormat vk_format, const Square& texels, uint32_t x_fraction, uint32_t y_fraction, uint32_t channel) {
  const format::Info& format = format::info(vk_format);
  REQUIRE(integer_filter::suits(format));
  const integer_filter::Weights weights = integer_filter::find_weights(x_fraction, y_fraction);
  const Texel sums =
      integer_filter::add_rows(integer_filter::weigh_row(format, {texels[0]}, {texels[1]}, weights.top),
                               integer_filter::weigh_row(format, {texels[2]}, {texels[3]}, weights.bottom));
  const Texel color = integer_filter::normalize(format, integer_filter::to_float(sums));
  return std::bit_cast<float>(static_cast<uint32_t>(color[channel].constant_bits().value()));
}

double srgb_curve(double code) {
  return code <= 0.04045 * 255 ? code / 255 / 12.92 : std::pow((code / 255 + 0.055) / 1.055, 2.4);
}

TEST_CASE("integer filtering weighs each channel of packed formats") {
  struct Case {
    VkFormat format;
    uint32_t channel;
    uint32_t first_bit;
    uint32_t largest;
  };
  constexpr Square kTexels = {0x12F4A37B, 0xFF00FF00, 0x7CE1095D, 0x80FF3AC6};
  for (const Case& test :
       {Case{VK_FORMAT_R8G8B8A8_UNORM, 0, 0, 255}, Case{VK_FORMAT_R8G8B8A8_UNORM, 1, 8, 255},
        Case{VK_FORMAT_B8G8R8A8_UNORM, 0, 16, 255}, Case{VK_FORMAT_R8G8B8A8_SRGB, 3, 24, 255},
        Case{VK_FORMAT_R5G6B5_UNORM_PACK16, 0, 11, 31}, Case{VK_FORMAT_R5G6B5_UNORM_PACK16, 1, 5, 63},
        Case{VK_FORMAT_A1R5G5B5_UNORM_PACK16, 3, 15, 1}, Case{VK_FORMAT_A1R5G5B5_UNORM_PACK16, 0, 10, 31}}) {
    for (const uint32_t x : {0, 1, 77, 255}) {
      for (const uint32_t y : {0, 1, 150, 255}) {
        CAPTURE(test.format, test.channel, x, y);
        double expected = 0;
        for (uint32_t i = 0; i < 4; ++i) {
          const double weight = (i % 2 != 0 ? x : 256 - x) * (i / 2 != 0 ? y : 256 - y) / 65536.0;
          expected += weight * (kTexels[i] >> test.first_bit & test.largest) / test.largest;
        }
        REQUIRE(filtered(test.format, kTexels, x, y, test.channel) == Approx(expected).margin(0x1p-14));
        REQUIRE(filtered(test.format, {~0U, ~0U, ~0U, ~0U}, x, y, test.channel) == 1);
      }
    }
  }
}

TEST_CASE("integer filtering follows the sRGB curve, and keeps black and white") {
  for (uint32_t code = 0; code < 256; ++code) {
    CAPTURE(code);
    const uint32_t texel = code * 0x01010101;
    const double step = srgb_curve(code + 0.5) - srgb_curve(code - 0.5);
    for (uint32_t channel = 0; channel < 3; ++channel) {
      const float value = filtered(VK_FORMAT_R8G8B8A8_SRGB, {texel, texel, texel, texel}, 99, 201, channel);
      REQUIRE(value == Approx(srgb_curve(code)).epsilon(0).margin(code % 255 == 0 ? 1e-12 : 0.09 * step));
    }
  }
}

}  // namespace
}  // namespace scoria::texture
