// Setup and coverage for a ConservativeChunk. A pixel has all its samples or none.

#pragma once

#include "raster/tiles/coverage.h"

namespace scoria::raster {

// Sets up the lanes in `shapes.present`, and takes out those that miss the tile.
void set_up_outlines(Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context);

// As cover().
uint32_t cover_outlines(const Shapes& shapes, const SetupContext& context, uint32_t first_record,
                        const SquareList& list);

}  // namespace scoria::raster
