// The arithmetic on eight triangles at a time that binning and setup share.

#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "platform/simd/simd.h"
#include "raster/draw_plan.h"
#include "raster/primitives.h"

namespace scoria::raster {

// Lanes past the end repeat a primitive that exists.
using PrimitiveLanes = std::array<const Primitive*, simd::kWidth>;

struct RectLanes {
  simd::Ints left;
  simd::Ints top;
  simd::Ints right;
  simd::Ints bottom;

  static RectLanes splat(const PixelRect& rect) {
    return {simd::splat(rect.left), simd::splat(rect.top), simd::splat(rect.right), simd::splat(rect.bottom)};
  }
  RectLanes intersection(const RectLanes& other) const {
    return {simd::max(left, other.left), simd::max(top, other.top), simd::min(right, other.right),
            simd::min(bottom, other.bottom)};
  }
  simd::Ints has_pixels() const { return (left < right) & (top < bottom); }
  PixelRect lane(uint32_t index) const { return {left[index], top[index], right[index], bottom[index]}; }
  void set_lane(uint32_t index, const PixelRect& rect) {
    left[index] = rect.left;
    top[index] = rect.top;
    right[index] = rect.right;
    bottom[index] = rect.bottom;
  }
};

// How much something grows from one pixel to the next.
struct Gradient {
  simd::Floats x;
  simd::Floats y;
};

struct Triangles {
  std::array<simd::Ints, 3> x;  // by vertex
  std::array<simd::Ints, 3> y;
  std::array<simd::Floats, 3> z;
  std::array<simd::Floats, 3> inverse_w;

  [[gnu::always_inline]] Triangles(uintptr_t vertices, const PrimitiveLanes& primitives) {
#pragma GCC unroll 3
    for (uint32_t corner = 0; corner < 3; ++corner) {
      const std::array<simd::Floats, 4> words = simd::load_transposed(
          [&](uint32_t lane) { return reinterpret_cast<const void*>(vertices + primitives[lane]->vertex[corner]); });
      x[corner] = simd::bits_of(words[0]);
      y[corner] = simd::bits_of(words[1]);
      z[corner] = words[2];
      inverse_w[corner] = words[3];
    }
  }

  // From vertex 0, in subpixels; exact inside the guard band.
  simd::Floats x_to(uint32_t corner) const { return simd::to_floats(x[corner] - x[0]); }
  simd::Floats y_to(uint32_t corner) const { return simd::to_floats(y[corner] - y[0]); }

  // Positive for clockwise vertices. The second product's rounding error is put back, so the sign is exact.
  simd::Floats double_area() const {
    const simd::Floats rounded = x_to(2) * y_to(1);
    return simd::fma(x_to(1), y_to(2), -rounded) - simd::fma(x_to(2), y_to(1), -rounded);
  }

  // In subpixels, with both ends inclusive.
  RectLanes extent() const {
    return {simd::min(simd::min(x[0], x[1]), x[2]), simd::min(simd::min(y[0], y[1]), y[2]),
            simd::max(simd::max(x[0], x[1]), x[2]), simd::max(simd::max(y[0], y[1]), y[2])};
  }

  RectLanes pixel_bounds(const SamplePattern& samples) const {
    const RectLanes subpixels = extent();
    return {samples.first_pixel(subpixels.left), samples.first_pixel(subpixels.top), samples.end_pixel(subpixels.right),
            samples.end_pixel(subpixels.bottom)};
  }

  // Of the barycentric weights of vertices 1 and 2.
  std::array<Gradient, 2> weight_gradients() const {
    const simd::Floats area = double_area();
    const simd::Floats scale = simd::select(area != 0, simd::splat(float{kSubpixelsPerPixel}) / area, area);
    return {Gradient{y_to(2) * scale, -x_to(2) * scale}, Gradient{-y_to(1) * scale, x_to(1) * scale}};
  }

  Gradient depth_gradient(const std::array<Gradient, 2>& weights) const {
    const simd::Floats to_second = z[1] - z[0];
    const simd::Floats to_third = z[2] - z[0];
    return {simd::fma(weights[0].x, to_second, weights[1].x * to_third),
            simd::fma(weights[0].y, to_second, weights[1].y * to_third)};
  }

  simd::Floats depth_bias(const DrawPlan& plan, const Gradient& depth) const {
    const DepthBias& bias = plan.state.rasterization.depth_bias;
    simd::Floats resolution = simd::splat(plan.depth_resolution);
    if (plan.depth_resolution == 0) {
      constexpr int32_t kExponentMask = 0x7F800000;
      const simd::Floats largest = simd::max(simd::max(simd::abs(z[0]), simd::abs(z[1])), simd::abs(z[2]));
      resolution = simd::from_bits(simd::bits_of(largest) & kExponentMask) * 0x1p-23F;
    }
    const simd::Floats slope = simd::max(simd::abs(depth.x), simd::abs(depth.y));
    const simd::Floats offset = slope * bias.slope_factor + resolution * bias.constant_factor;
    if (bias.clamp > 0) return simd::min(offset, simd::splat(bias.clamp));
    return bias.clamp < 0 ? simd::max(offset, simd::splat(bias.clamp)) : offset;
  }
};

// `scissors` has one for each viewport.
inline RectLanes triangle_scissors(std::span<const PixelRect> scissors, const PrimitiveLanes& primitives) {
  RectLanes rects = RectLanes::splat(scissors[0]);
  if (scissors.size() == 1) return rects;
  for (uint32_t lane = 0; lane < simd::kWidth; ++lane) rects.set_lane(lane, scissors[primitives[lane]->viewport]);
  return rects;
}

}  // namespace scoria::raster
