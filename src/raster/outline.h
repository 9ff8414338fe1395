// The geometry of conservative rasterisation, which compares whole pixels with the outline of a primitive.
//
// A pixel touches a convex outline if its centre is inside once every edge, and every side of the bounding box, has
// been moved outwards by half a pixel in both x and y. It is wholly covered if the centre is inside once they have been
// moved inwards by as much. That distance is called the reach.

#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>

#include "raster/graphics_state.h"
#include "raster/primitives.h"
#include "raster/tile.h"

namespace scoria::raster {

// In subpixels of the framebuffer.
struct Corner {
  int32_t x;
  int32_t y;

  auto operator<=>(const Corner&) const = default;
};

// Convex and clockwise. It may have no area.
using Outline = std::span<const Corner>;

// Both estimates leave this much room, so that they hold for the primitive as it was before rounding to subpixels.
inline constexpr int32_t kUncertaintySubpixels = 1;
inline constexpr float kMaxExtraOverestimation = 4;

// In subpixels.
inline constexpr int32_t kInnerReach = -(kSubpixelsPerPixel / 2 + kUncertaintySubpixels);
int32_t reach_of(const RasterizationState& state);

// Twice the area. Positive for clockwise corners.
inline int64_t double_area(const Corner& a, const Corner& b, const Corner& c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{c.x - a.x} * (b.y - a.y);
}

// Sorts the points, and writes their convex hull to `room`, which must be twice as long.
Outline convex_hull(std::span<Corner> points, std::span<Corner> room);

// Those that the bounding box admits.
PixelRect pixels_of(Outline outline, int32_t reach);

// The columns of a tile from `first` up to `end`. It is empty unless `end` is greater.
struct RowSpan {
  uint8_t first;
  uint8_t end;
};
using RowSpans = std::array<RowSpan, kTilePixels>;

// Sets the spans of the rows of `bounds`, which lies within the tile and within pixels_of(), to what the edges admit.
void find_spans(Outline outline, int32_t reach, const Tile& tile, const PixelRect& bounds, RowSpans& spans);

}  // namespace scoria::raster
