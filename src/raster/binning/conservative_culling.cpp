// The part of the culler that gives primitives their outlines, for conservative rasterisation.

#include <algorithm>
#include <cstdlib>

#include "raster/binning/culler.h"
#include "raster/front/clipper.h"
#include "raster/tiles/line_setup.h"

namespace scoria::raster {

// Clipping leaves a fan of triangles. They are joined again, or the pixels along the seams would be drawn twice when
// overestimating, and not at all when underestimating.
uint32_t Culler::cull_polygons() {
  constexpr uint8_t kFanGoesOn = kHiddenEdge << 2;
  size_t culled = 0;
  for (std::span<const Primitive> left = batch_->primitives; !left.empty();) {
    size_t count = 1;
    while (count < left.size() && (left[count - 1].flags & kFanGoesOn) != 0) ++count;
    const size_t kept_before = count_;
    add_polygon(left.first(count));
    culled += count_ == kept_before ? count : 0;
    left = left.subspan(count);
  }
  return static_cast<uint32_t>(culled);
}

void Culler::add_polygon(std::span<const Primitive> fan) {
  const RasterizationState& state = plan_->state.rasterization;
  const auto corner_at = [&](uint32_t offset) { return Corner{position(offset).x, position(offset).y}; };
  std::array<Corner, front::kMaxClippedCorners> points;
  points[0] = corner_at(fan[0].vertex[0]);
  points[1] = corner_at(fan[0].vertex[1]);
  // The largest triangle gives the facing, and the most exact planes for the whole polygon.
  Primitive largest = fan[0];
  int64_t area = 0;
  for (size_t index = 0; index < fan.size(); ++index) {
    points[index + 2] = corner_at(fan[index].vertex[2]);
    const int64_t own_area = double_area(points[0], points[index + 1], points[index + 2]);
    if (std::abs(own_area) <= std::abs(area)) continue;
    area = own_area;
    largest = fan[index];
  }
  // "Conservative Rasterization": a triangle with no area faces back, and has the values of its provoking vertex.
  const bool is_front = state.front_face == VK_FRONT_FACE_CLOCKWISE ? area > 0 : area < 0;
  if ((state.cull_mode & (is_front ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) != 0) return;
  if (area == 0)
    std::ranges::fill(largest.vertex, state.provoking_vertex_last ? fan.back().vertex[2] : fan[0].vertex[0]);
  largest.flags = is_front ? 0 : kBackFacing;

  if (area < 0) std::swap(points[1], points[2]);
  // Rounding to subpixels can dent a clipped polygon.
  std::array<Corner, 2 * front::kMaxClippedCorners> room;
  const std::span corners = std::span(points).first(fan.size() + 2);
  const PixelRect pixels = keep_outline(fan.size() > 1 ? convex_hull(corners, room) : corners, largest.viewport);
  if (pixels.is_empty()) return;
  primitives_[count_] = largest;
  tiles_[count_++] = TileRect::covering(pixels);
}

// Gives the pixels that it may cover. If there are none, it is not kept.
PixelRect Culler::keep_outline(Outline outline, uint32_t viewport) {
  const PixelRect pixels = pixels_of(outline, reach_of(plan_->state.rasterization)).intersection(scissors_[viewport]);
  if (pixels.is_empty()) return pixels;
  corners_.insert(corners_.end(), outline.begin(), outline.end());
  first_corners_.push_back(static_cast<uint32_t>(corners_.size()));
  return pixels;
}

PixelRect Culler::keep_rectangle(const Primitive& line_or_point, float diameter) {
  const WindowPosition from = position(line_or_point.vertex[0]);
  if (kind_ == PrimitiveKind::Point) return keep_outline(point_corners(from, diameter), line_or_point.viewport);
  const WindowPosition to = position(line_or_point.vertex[1]);
  if (from.x == to.x && from.y == to.y) return {};
  return keep_outline(line_corners(plan_->state.rasterization, from, to), line_or_point.viewport);
}

}  // namespace scoria::raster
