// Evaluates a plane of a shape at the sixteen pixels of a square. A vector is half a square: two pixels wide and four
// high. Positions are whole numbers of subpixels, so their sums are exact in any order.

#pragma once

#include <array>
#include <cstddef>

#include "raster/tiles/shapes.h"

namespace scoria::raster {

struct SquarePlane {
  simd::Floats value;
  Gradient gradient;
  // Of the left half's samples, from the shape's origin.
  simd::Floats x;
  simd::Floats y;

  // The left half and the right one.
  [[gnu::always_inline]] std::array<simd::Floats, 2> values() const {
    const simd::Floats in_row = simd::fma(gradient.y, y, value);
    return {simd::fma(gradient.x, x, in_row), simd::fma(gradient.x, x + 2.0F, in_row)};
  }
};

class SquarePlanes {
 public:
  SquarePlanes(const Shapes& shapes, const PlaneLanes& planes, const SetupContext& context)
      : shapes_(shapes),
        planes_(planes),
        samples_(context.samples),
        x_(simd::to_floats(simd::Ints{0, 1, 0, 1, 0, 1, 0, 1} + context.tile.x)),
        y_(simd::to_floats(simd::Ints{0, 0, 1, 1, 2, 2, 3, 3} + context.tile.y)) {
    if (samples_.count > 1) return;
    x_ += samples_.x[0];
    y_ += samples_.y[0];
  }

  // At the one sample of each pixel or, if there are several, at its corner.
  [[gnu::always_inline]] SquarePlane in_square(size_t lane, size_t x, size_t y) const {
    return {simd::splat(planes_.value[lane]),
            {simd::splat(planes_.gradient.x[lane]), simd::splat(planes_.gradient.y[lane])},
            x_ + kTileCoordinates[x] - shapes_.origin_x[lane],
            y_ + kTileCoordinates[y] - shapes_.origin_y[lane]};
  }

  // If there are several.
  [[gnu::always_inline]] std::array<simd::Floats, 2> at_sample(SquarePlane plane, size_t sample) const {
    plane.x += samples_.x[sample];
    plane.y += samples_.y[sample];
    return plane.values();
  }

 private:
  const Shapes& shapes_;
  const PlaneLanes& planes_;
  const SamplePattern& samples_;
  simd::Floats x_;
  simd::Floats y_;
};

}  // namespace scoria::raster
