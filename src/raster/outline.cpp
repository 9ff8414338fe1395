#include "raster/outline.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace scoria::raster {
namespace {

constexpr int32_t kHalfPixel = kSubpixelsPerPixel / 2;

}  // namespace

int32_t reach_of(const RasterizationState& state) {
  if (state.conservative_mode == VK_CONSERVATIVE_RASTERIZATION_MODE_UNDERESTIMATE_EXT) return kInnerReach;
  const float extra =
      state.extra_overestimation > 0 ? std::min(state.extra_overestimation, kMaxExtraOverestimation) : 0;
  return kHalfPixel + kUncertaintySubpixels + static_cast<int32_t>(std::ceil(extra * kSubpixelsPerPixel));
}

// Andrew's monotone chain: from left to right along the top, and back along the bottom.
Outline convex_hull(std::span<Corner> points, std::span<Corner> room) {
  std::ranges::sort(points);
  size_t count = 0;
  const auto add = [&](const Corner& point, size_t fixed) {
    while (count > fixed && double_area(room[count - 2], room[count - 1], point) <= 0) --count;
    room[count++] = point;
  };
  for (const Corner& point : points) add(point, 1);
  const size_t top_count = count;
  for (size_t index = points.size() - 1; index-- > 0;) add(points[index], top_count);
  // The first point came twice.
  return room.first(count - 1);
}

PixelRect pixels_of(Outline outline, int32_t reach) {
  Corner least = outline[0];
  Corner most = outline[0];
  for (const Corner& corner : outline) {
    least = {std::min(least.x, corner.x), std::min(least.y, corner.y)};
    most = {std::max(most.x, corner.x), std::max(most.y, corner.y)};
  }
  const auto first = [&](int32_t low) { return (low - reach + kHalfPixel - 1) >> kSubpixelBits; };
  const auto end = [&](int32_t high) { return (high + reach + kHalfPixel) >> kSubpixelBits; };
  return {first(least.x), first(least.y), end(most.x), end(most.y)};
}

void find_spans(Outline outline, int32_t reach, const Tile& tile, const PixelRect& bounds, RowSpans& spans) {
  if (bounds.is_empty()) return;
  const PixelRect inside = bounds.moved(-tile.x, -tile.y);
  const std::span rows = std::span(spans).subspan(inside.top, inside.height());
  std::ranges::fill(rows, RowSpan{static_cast<uint8_t>(inside.left), static_cast<uint8_t>(inside.right)});
  Corner from = outline.back();
  for (const Corner& to : outline) {
    // A centre is inside where value + 256 * a * column is not negative.
    const int64_t a = from.y - to.y;
    const int64_t b = to.x - from.x;
    int64_t value = a * (tile.x * kSubpixelsPerPixel + kHalfPixel - from.x) +
                    b * (bounds.top * kSubpixelsPerPixel + kHalfPixel - from.y) + (std::abs(a) + std::abs(b)) * reach;
    const auto step = static_cast<double>(std::abs(a) * kSubpixelsPerPixel);
    // Doubles hold both numbers exactly, and within a tile their quotient is never rounded to a whole number.
    const auto columns = [&] {
      return static_cast<int32_t>(
          std::floor(std::clamp<double>(static_cast<double>(value) / step, -kTilePixels, kTilePixels)));
    };
    for (RowSpan& row : rows) {
      if (a > 0) {
        row.first = static_cast<uint8_t>(std::max<int32_t>(row.first, -columns()));
      } else if (value < 0) {
        row.end = 0;
      } else if (a < 0) {
        row.end = static_cast<uint8_t>(std::min<int32_t>(row.end, columns() + 1));
      }
      value += b * kSubpixelsPerPixel;
    }
    from = to;
  }
}

}  // namespace scoria::raster
