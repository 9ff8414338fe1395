#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "raster/front/plan.h"
#include "raster/front/streams.h"

namespace scoria::raster::front {

// Each plane adds at most one corner to a convex polygon; rounding can make it slightly concave, hence the slack.
inline constexpr uint32_t kMaxClippedCorners = 32;

// What is left of a primitive: nothing, a line, or a convex polygon with the triangle's winding.
struct ClippedShape {
  std::array<uint32_t, kMaxClippedCorners> corners;
  uint32_t count = 0;
  uint32_t cut_corners = 0;  // a bit for each corner that clipping made
};

// Clips a line or a triangle, and adds the vertices it makes to the stream. Triangles that share an edge get the same
// vertices on it.
ClippedShape clip(const OutputPlan& plan, std::span<const uint32_t> corners, uint32_t viewport, VertexStream& vertices);

}  // namespace scoria::raster::front
