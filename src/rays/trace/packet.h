#pragma once

#include <cstdint>

#include "rays/trace/steps.h"

namespace scoria::rays {

// Takes new rays through the trees together, as far as they point the same way and stay close. Each meets the same
// leaves in the same order as it would alone, so its hits are the same.
//
// Gives the lanes that have not ended: they have scattered, or have met a candidate for a shader. They are back at the
// root, with the hit that they have found so far.
uint32_t trace_as_packet(Tracer& tracer, const Rays& rays, uint32_t lanes, TestCounts& counts);

}  // namespace scoria::rays
