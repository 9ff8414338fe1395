#pragma once

#include <cstdint>
#include <span>

#include "compiler/ir/program.h"
#include "raster/fragment/key.h"

namespace scoria::raster {

class Stage;

// The lane count of a draw's fragment routines. The stage may be null.
uint32_t fragment_lane_count(const Stage* stage);

// The code that takes FragmentArguments and shades, tests and writes the fragments that they list.
ir::Program build_fragment_routine(const FragmentKey& key, const Stage* stage, std::span<const uint32_t> shader_key);

}  // namespace scoria::raster
