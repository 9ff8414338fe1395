#pragma once

#include <cstddef>

#include "raster/tiles/shapes.h"

namespace scoria::raster {

// Writes the records of the shapes, in the plan's layout. There must be room for one in every lane.
void write_records(const Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context,
                   std::byte* records);

}  // namespace scoria::raster
