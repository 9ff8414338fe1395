#pragma once

#include <cstdint>
#include <span>

#include "raster/front/streams.h"
#include "raster/varying_layout.h"

namespace scoria::raster::front {

// Barycentric weights and per-vertex inputs differ between the primitives that share a vertex. This adds a copy of each
// corner to the stream, with those words filled in, and gives the number of the first. The weights are then clipped and
// interpolated like any varying. The first copy has all the flat words: those of the provoking vertex, which is at that
// byte offset, and the per-vertex inputs.
uint32_t add_corner_vertices(const VaryingLayout& varyings, std::span<const uint32_t> corners,
                             uint32_t provoking_offset, VertexStream& vertices);

}  // namespace scoria::raster::front
