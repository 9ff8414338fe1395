#pragma once

#include "raster/tiles/shapes.h"

namespace scoria::raster {

// Sets up the lanes in `shapes.present`, and takes out those that miss the tile.
void set_up_triangles(Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context);

// The part of that which gives depths and weights, for all lanes.
void set_triangle_planes(Shapes& shapes, const PrimitiveLanes& primitives, const SetupContext& context);

}  // namespace scoria::raster
