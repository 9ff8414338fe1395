#pragma once

#include <span>

#include "rays/build/geometry.h"
#include "rays/build/parallel.h"

namespace scoria::rays {

// Gives a tree its primitives' present coordinates, and the boxes around them. That is all of an update, and the end of
// a build. Throws Error if the tree is damaged, or names a primitive that the geometries lack.
void refit(const Structure& structure, std::span<const Geometry> geometries, const LiveTables& tables,
           ParallelFor parallel_for);

}  // namespace scoria::rays
