#pragma once

#include <cstdint>

#include "rays/trace/tracer.h"

namespace scoria::rays {

// The work of Tracer::proceed. Throws BadStructure.
uint64_t traverse(Tracer& tracer, const Rays& rays, uint32_t lanes);

// After the ray has got shorter.
void drop_children_past_end(Cursor& cursor);

}  // namespace scoria::rays
