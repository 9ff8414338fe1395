#pragma once

#include <vector>

#include "observe/checks/hazard_tracker.h"
#include "raster/draw.h"

namespace scoria::exec {

// Adds what the fixed functions read for a draw command: its parameters, its indices and its vertex attributes.
void add_draw_reads(const raster::DrawCommand& command, std::vector<observe::Footprint>& footprints);

}  // namespace scoria::exec
