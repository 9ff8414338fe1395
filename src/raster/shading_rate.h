// The sizes that fragments can have, and how a draw's three shading rates decide on one.

#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "raster/rendering.h"

namespace scoria::raster {

// A fragment lies within one square, and its coverage fits in one word.
inline constexpr uint32_t kMaxFragmentSize = 4;
inline constexpr uint32_t kMaxFragmentSamples = 32;
// The pixels for each texel of a RateAttachment, along one side. A quad of fragments lies within one texel.
inline constexpr uint32_t kMinRateBlockSize = 2 * kMaxFragmentSize;
inline constexpr uint32_t kMaxRateBlockSize = 16;
inline constexpr uint32_t kShadingRateCodes = 16;

constexpr ShadingRate shading_rate_of(uint32_t width_bits, uint32_t height_bits) {
  return static_cast<ShadingRate>(width_bits << 2 | height_bits);
}
// T is a C++ integer or ir::U32.
template <typename T>
constexpr auto width_bits_of(const T& rate) {
  return rate >> 2 & 3U;
}
template <typename T>
constexpr auto height_bits_of(const T& rate) {
  return rate & 3U;
}
template <typename T>
constexpr auto area_bits_of(const T& rate) {
  return width_bits_of(rate) + height_bits_of(rate);
}

// A pixel's bit in the mask of its square. The coordinates may count from the corner of any square.
template <typename T>
constexpr T bit_in_square(const T& x, const T& y) {
  return (x & 1U) + (x & 2U) * 4U + (y & 3U) * 2U;
}

// Those that Direct3D 12 has, widest first and then tallest first.
inline constexpr std::array kShadingRates = {shading_rate_of(2, 2), shading_rate_of(2, 1), shading_rate_of(1, 2),
                                             shading_rate_of(1, 1), shading_rate_of(1, 0), shading_rate_of(0, 1),
                                             shading_rate_of(0, 0)};

constexpr uint32_t max_samples_at(ShadingRate rate) {
  return std::min(kMaxFragmentSamples >> area_bits_of(rate), kMaxSamples);
}

// One of kShadingRates that allows the state's sample count. The two given may be any codes.
ShadingRate combined_rate(const GraphicsState& state, ShadingRate primitive, ShadingRate attachment);

// At a pixel of the framebuffer. One pixel where the attachment does not reach.
inline ShadingRate rate_at(const RateAttachment& attachment, uint32_t x, uint32_t y, uint32_t layer) {
  const format::Surface& surface = attachment.surface;
  const uint32_t column = x >> attachment.block_width_bits;
  const uint32_t row = y >> attachment.block_height_bits;
  const uint32_t slice = surface.slices > 1 ? layer : 0;
  if (column >= surface.width || row >= surface.height || slice >= surface.slices) return 0;
  return static_cast<ShadingRate>(*surface.block(column, row, slice)) % kShadingRateCodes;
}

}  // namespace scoria::raster
