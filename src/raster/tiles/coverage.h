#pragma once

#include <cstdint>

#include "raster/tiles/shapes.h"

namespace scoria::raster {

// Squares with covered samples: a place for each, and a mask for each of its samples.
struct SquareList {
  uint32_t* places = nullptr;
  uint16_t* masks = nullptr;
};

struct CoverageContext {
  const SetupContext& setup;
  EarlyDepth depth;
  const AttachmentWindow& depth_window;
  uint32_t first_record = 0;  // that of lane 0
};

// Rasterises the shapes in the order of their lanes, tests and writes depth as asked, and lists what is left. The list
// must have room for one square more than all shapes' bounds hold. Gives the number of squares.
uint32_t cover(const Shapes& shapes, const CoverageContext& context, const SquareList& list);

}  // namespace scoria::raster
