#pragma once

#include <array>
#include <cstdint>

#include "raster/graphics_state.h"
#include "raster/primitives.h"

namespace scoria::raster {

inline constexpr int32_t kSampleGridBits = 4;
inline constexpr int32_t kSampleGrid = 1 << kSampleGridBits;
inline constexpr int32_t kSubpixelsPerSampleStep = kSubpixelsPerPixel / kSampleGrid;

// Where the samples of each pixel lie, from its top left corner.
struct SamplePattern {
  std::array<float, kMaxSamples> x{};  // in pixels
  std::array<float, kMaxSamples> y{};
  std::array<uint8_t, kMaxSamples> grid_x{};  // the same in steps of the sample grid
  std::array<uint8_t, kMaxSamples> grid_y{};
  uint32_t count = 1;
  // The extremes of both coordinates, in subpixels.
  int32_t lowest = 0;
  int32_t highest = 0;

  static SamplePattern of(const MultisampleState& state);
  // For lines that cover whole pixels.
  static SamplePattern at_centre(uint32_t count);

  // The pixels that have a sample from `low` to `high` subpixels, both inclusive, are first_pixel to end_pixel.
  template <typename T>
  T first_pixel(T low) const {
    return (low + (kSubpixelsPerPixel - 1 - highest)) >> kSubpixelBits;
  }
  template <typename T>
  T end_pixel(T high) const {
    return (high + (kSubpixelsPerPixel - lowest)) >> kSubpixelBits;
  }
};

}  // namespace scoria::raster
