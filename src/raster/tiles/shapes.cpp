#include "raster/tiles/shapes.h"

#include <algorithm>

#include "base/bits.h"

namespace scoria::raster {

void set_edges(Shapes& shapes, uint32_t lane, const SetupContext& context, std::span<const HalfPlane> half_planes) {
  const uint32_t bit = 1U << lane;
  const PixelRect bounds = shapes.bounds.lane(lane);
  const SamplePattern& samples = context.samples;
  // Edge values count from the first square, and must fit there too.
  const int64_t left = int64_t{context.tile.x + (bounds.left & -kSquarePixels)} * kSubpixelsPerPixel;
  const int64_t top = int64_t{context.tile.y + (bounds.top & -kSquarePixels)} * kSubpixelsPerPixel;
  const int64_t right = int64_t{context.tile.x + align_up(bounds.right, kSquarePixels) - 1} * kSubpixelsPerPixel;
  const int64_t bottom = int64_t{context.tile.y + align_up(bounds.bottom, kSquarePixels) - 1} * kSubpixelsPerPixel;

  uint32_t count = 0;
  for (const HalfPlane& side : half_planes) {
    const auto [least_x, most_x] = std::minmax({side.a * (left + samples.lowest), side.a * (right + samples.highest)});
    const auto [least_y, most_y] = std::minmax({side.b * (top + samples.lowest), side.b * (bottom + samples.highest)});
    if (most_x + most_y + side.c < 0) {
      shapes.present &= ~bit;
      return;
    }
    if (least_x + least_y + side.c >= 0) continue;
    // The edge crosses the tile, so its values there fit in 32 bits once they count pixels.
    const int64_t value = side.a * (left + samples.grid_x[0] * kSubpixelsPerSampleStep) +
                          side.b * (top + samples.grid_y[0] * kSubpixelsPerSampleStep) + side.c;
    EdgeLanes& edge = shapes.edges[count++];
    edge.a[lane] = static_cast<int32_t>(side.a);
    edge.b[lane] = static_cast<int32_t>(side.b);
    edge.value[lane] = static_cast<int32_t>(value >> kSubpixelBits);
    edge.fraction[lane] = static_cast<int32_t>(value & (kSubpixelsPerPixel - 1)) / kSubpixelsPerSampleStep;
  }
  if (count == 0) shapes.whole |= bit;
  for (EdgeLanes& edge : std::span(shapes.edges).subspan(count)) {
    edge.a[lane] = edge.b[lane] = edge.value[lane] = edge.fraction[lane] = 0;
  }
}

}  // namespace scoria::raster
