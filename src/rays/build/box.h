#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "platform/simd/simd.h"

namespace scoria::rays {

// x, y and z, and a lane that means nothing.
using Point = simd::Floats4;

// Further out, products in the tests for boxes would overflow.
inline constexpr float kMaxCoordinate = 0x1p60F;

// The low corner, and the high corner negated, so that one minimum joins two boxes.
struct Box {
  static Box empty() { return {simd::splat(std::numeric_limits<float>::infinity())}; }
  static Box between(Point low, Point high) { return {simd::join_halves(low, -high)}; }

  Point low() const { return simd::low_half(lanes); }
  Point high() const { return -simd::high_half(lanes); }
  Point extent() const { return simd::without_last_lane(high()) - simd::without_last_lane(low()); }
  Point twice_centre() const { return simd::without_last_lane(low()) + simd::without_last_lane(high()); }
  bool is_empty() const { return !(lanes[0] <= -lanes[4]); }
  void join(const Box& other) { lanes = simd::min(lanes, other.lanes); }

  // Half the surface area, of the box at that scale. It must not be empty.
  float area(float scale) const {
    const Point sides = extent() * scale;
    const Point faces = sides * __builtin_shufflevector(sides, sides, 1, 2, 0, 3);
    return faces[0] + faces[1] + faces[2];
  }

  float longest_side() const {
    const Point sides = extent();
    return std::max({sides[0], sides[1], sides[2]});
  }

  Box clamped() const {
    return {simd::min(simd::max(lanes, simd::splat(-kMaxCoordinate)), simd::splat(kMaxCoordinate))};
  }

  // Grown by what rounding can move a ray, in the test of the box or of what is inside. That is a share of the
  // coordinates, and of `reach`: the size of what is inside.
  Box padded(Point reach) const {
    constexpr float kShare = 0x1p-21F;
    constexpr float kLeast = 0x1p-40F;
    return {lanes - ((simd::abs(lanes) + simd::join_halves(reach, reach)) * kShare + kLeast)};
  }

  simd::Floats lanes;
};

}  // namespace scoria::rays
