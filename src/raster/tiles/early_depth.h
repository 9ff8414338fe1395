#pragma once

#include <cstdint>

#include "raster/tiles/coverage.h"

namespace scoria::raster {

struct EarlyDepthContext {
  const Shapes& shapes;
  const SetupContext& setup;
  const AttachmentWindow& window;
  uint32_t first_record = 0;  // that of lane 0
};

// The rasteriser's depth test, on what cover() has listed. It writes depth if the plan says so, takes the samples that
// fail out of the list, and gives the number of squares left. It must decide as raster/fragment/depth_stencil.cpp does.
uint32_t test_depth_early(const EarlyDepthContext& context, const SquareList& list, uint32_t count);

}  // namespace scoria::raster
