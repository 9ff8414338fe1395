#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/binning/bins.h"
#include "raster/triangles.h"

namespace scoria::raster {

inline constexpr uint32_t kMaxEdges = 4;

// Up to this width and height, edge values fit in 32 bits even in subpixels, and in a float in pixels.
inline constexpr int32_t kSmallTriangleSubpixels = kTilePixels * kSubpixelsPerPixel;

// The side of a line on which a * x + b * y + c is not negative, for subpixels of the framebuffer.
struct HalfPlane {
  int64_t a = 0;
  int64_t b = 0;
  int64_t c = 0;

  // The right of the way from one point to another. It takes in the line itself by the top-left rule.
  static HalfPlane right_of(int64_t from_x, int64_t from_y, int64_t to_x, int64_t to_y) {
    const int64_t a = from_y - to_y;
    const int64_t b = to_x - from_x;
    const bool is_top_or_left = a > 0 || (a == 0 && b > 0);
    return {a, b, -a * from_x - b * from_y - (is_top_or_left ? 0 : 1)};
  }
};

// A half plane in whole pixels: sample 0 of a pixel is inside where value + a * x + b * y is not negative, with x and
// y counted from the first square of the shape's bounds. `fraction` is the sixteenths that the value dropped.
struct EdgeLanes {
  simd::Ints a;
  simd::Ints b;
  simd::Ints value;
  simd::Ints fraction;
};

// Something linear in the window, from the shape's origin.
struct PlaneLanes {
  simd::Floats value;
  Gradient gradient;
};

// Up to eight primitives of one chunk, as convex shapes in one tile.
struct Shapes {
  // A bit for each lane.
  uint32_t present = 0;
  uint32_t small = 0;  // a triangle of at most kSmallTriangleSubpixels, with all its three edges
  uint32_t whole = 0;  // has no edge within its bounds

  RectLanes bounds;  // in pixels of the tile
  std::array<EdgeLanes, kMaxEdges> edges;

  simd::Floats origin_x;  // in pixels of the framebuffer; a whole number of subpixels
  simd::Floats origin_y;
  std::array<Gradient, 2> weights;  // see RecordDetails
  std::array<simd::Floats, 3> inverse_w;
  PlaneLanes depth;
  simd::Floats min_depth;
  simd::Floats max_depth;
  PlaneLanes stipple_count;                    // of stippled lines
  std::array<Outline, simd::kWidth> outlines;  // under conservative rasterisation, in place of the edges
};

// What the primitives of one bin entry share.
struct SetupContext {
  const DrawPlan& plan;
  const Chunk& chunk;
  const Tile& tile;
  const SamplePattern& samples;
};

// Makes one lane the common part of the half planes, within the bounds that the lane already has. Clears its bit in
// `present` if that is plainly empty.
void set_edges(Shapes& shapes, uint32_t lane, const SetupContext& context, std::span<const HalfPlane> half_planes);

}  // namespace scoria::raster
