#include "raster/tiles/shapes.h"

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "base/bits.h"

namespace scoria::raster {

void set_edges(Shapes& shapes, uint32_t lane, const SetupContext& context, std::span<const HalfPlane> half_planes) {
  const uint32_t bit = 1U << lane;
  const PixelRect bounds = shapes.bounds.lane(lane);
  const SamplePattern& samples = context.samples;
  // Whole squares are tested, so an edge may be dropped only if it misses all of them.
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
  if (count == kMaxEdges) shapes.complex |= bit;
  for (EdgeLanes& edge : std::span(shapes.edges).subspan(count)) {
    edge.a[lane] = edge.b[lane] = edge.value[lane] = edge.fraction[lane] = 0;
  }
}

void write_records(const Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context,
                   PrimitiveRecord* records) {
  const auto at = [records](size_t offset) {
    return [=](uint32_t lane) -> void* { return reinterpret_cast<std::byte*>(records + lane) + offset; };
  };
  simd::store_transposed(at(offsetof(PrimitiveRecord, origin_x)), shapes.origin_x, shapes.origin_y, shapes.inverse_w[1],
                         shapes.inverse_w[2]);
  simd::store_transposed(at(offsetof(PrimitiveRecord, weight1_dx)), shapes.weights[0].x, shapes.weights[0].y,
                         shapes.weights[1].x, shapes.weights[1].y);
  simd::store_transposed(at(offsetof(PrimitiveRecord, inverse_w0)), shapes.inverse_w[0], shapes.depth.value,
                         shapes.depth.gradient.x, shapes.depth.gradient.y);
  static_assert(offsetof(PrimitiveRecord, vertex) + sizeof(Primitive) == offsetof(PrimitiveRecord, min_depth));
#pragma GCC unroll 8
  for (uint32_t lane = 0; lane < simd::kWidth; ++lane) {
    std::memcpy(at(offsetof(PrimitiveRecord, vertex))(lane), primitives[lane], sizeof(Primitive));
    records[lane].min_depth = shapes.min_depth[lane];
    records[lane].max_depth = shapes.max_depth[lane];
  }
  if (context.chunk.kind == PrimitiveKind::Line && context.plan.draws_whole_pixel_lines()) {
    for (uint32_t lane = 0; lane < simd::kWidth; ++lane) records[lane].flags |= kSmoothLine;
  }
}

}  // namespace scoria::raster
