#include "raster/tiles/conservative.h"

#include "base/bits.h"
#include "raster/tiles/line_setup.h"
#include "raster/tiles/triangle_setup.h"

namespace scoria::raster {
namespace {

// A bit for each column of the tile.
using Row = uint64_t;

Row columns_of(const RowSpan& span) {
  return span.first < span.end ? (~Row{0} >> (kTilePixels - (span.end - span.first))) << span.first : 0;
}

// A square's mask has a byte for each pair of columns, with two bits for each row.
uint32_t square_mask(const std::array<Row, kSquarePixels>& rows, int32_t x) {
  uint32_t mask = 0;
  for (int32_t y = 0; y < kSquarePixels; ++y) {
    const auto columns = static_cast<uint32_t>(rows[y] >> x);
    mask |= ((columns & 3) | (columns & 12) << 6) << 2 * y;
  }
  return mask;
}

}  // namespace

void set_up_outlines(Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context) {
  const auto& chunk = static_cast<const ConservativeChunk&>(context.chunk);
  const Tile& tile = context.tile;
  const int32_t reach = reach_of(context.plan.state.rasterization);
  shapes.whole = shapes.small = 0;
  for_each_bit(shapes.present, [&](uint32_t lane) {
    const auto index = static_cast<uint32_t>(primitives[lane] - chunk.primitives);
    shapes.outlines[lane] = chunk.outline(index);
    const PixelRect bounds = pixels_of(shapes.outlines[lane], reach)
                                 .intersection(chunk.scissors[primitives[lane]->viewport])
                                 .intersection(tile.pixels());
    if (bounds.is_empty()) shapes.present &= ~(1U << lane);
    shapes.bounds.set_lane(lane, bounds.moved(-tile.x, -tile.y));
    if (chunk.kind == PrimitiveKind::Line) set_line_planes(shapes, lane, index, context);
    if (chunk.kind == PrimitiveKind::Point) set_point_planes(shapes, lane, index, context);
  });
  if (chunk.kind == PrimitiveKind::Triangle) set_triangle_planes(shapes, primitives, context);
}

uint32_t cover_outlines(const Shapes& shapes, const SetupContext& context, uint32_t first_record,
                        const SquareList& list) {
  const Tile& tile = context.tile;
  const int32_t reach = reach_of(context.plan.state.rasterization);
  const uint32_t samples = context.samples.count;
  const uint32_t sample_mask = context.plan.state.multisample.sample_mask;
  uint32_t count = 0;
  for_each_bit(shapes.present, [&](uint32_t lane) {
    const PixelRect bounds = shapes.bounds.lane(lane);
    RowSpans spans{};
    find_spans(shapes.outlines[lane], reach, tile, bounds.moved(tile.x, tile.y), spans);
    for (int32_t y = bounds.top & -kSquarePixels; y < bounds.bottom; y += kSquarePixels) {
      const std::array rows{columns_of(spans[y]), columns_of(spans[y + 1]), columns_of(spans[y + 2]),
                            columns_of(spans[y + 3])};
      for (int32_t x = bounds.left & -kSquarePixels; x < bounds.right; x += kSquarePixels) {
        const uint32_t mask = square_mask(rows, x);
        list.places[count] = (first_record + lane) << kPlaceRecordShift | y << kPlaceYShift | x;
        for (uint32_t sample = 0; sample < samples; ++sample) {
          list.masks[count * samples + sample] = static_cast<uint16_t>(mask * (sample_mask >> sample & 1));
        }
        count += mask != 0 ? 1 : 0;
      }
    }
  });
  return count;
}

}  // namespace scoria::raster
