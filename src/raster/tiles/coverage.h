#pragma once

#include <cstdint>

#include "raster/tiles/shapes.h"

namespace scoria::raster {

// Squares with covered samples: a place for each, and a mask for each of its samples.
struct SquareList {
  uint32_t* places = nullptr;
  uint16_t* masks = nullptr;
};

// The room that a list needs for one Shapes. Squares are written eight at a time.
inline constexpr uint32_t kMaxListedSquares = simd::kWidth * kSquaresInTile + 8;

// Lists the squares that the shapes cover, in the order of their lanes, and gives their number. Lane 0 has the record
// `first_record`.
uint32_t cover(const Shapes& shapes, const SetupContext& context, uint32_t first_record, const SquareList& list);

}  // namespace scoria::raster
