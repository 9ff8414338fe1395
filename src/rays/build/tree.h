#pragma once

#include <cstddef>
#include <cstdint>

#include "rays/build/split.h"
#include "rays/structure_finder.h"

namespace scoria::rays {

// Decides the shape of a structure's tree, from the references of all its primitives. It writes the nodes' links and
// the first two rows of each leaf, and gives the number of nodes. Boxes and coordinates are left to refit.h.
uint32_t write_tree(const Structure& structure, const Range& all, ParallelFor parallel_for);

}  // namespace scoria::rays
