#pragma once

#include <cstdint>

#include "raster/primitives.h"

namespace scoria::runtime {
class ThreadContext;
}

namespace scoria::raster::mesh {

struct Job;

// Runs the mesh workgroups of one numbered batch, and hands their primitives over together. Call it inside a
// runtime::Unit.
void run_batch(const Job& job, uint64_t batch, runtime::ThreadContext& context, PrimitiveSink& sink);

}  // namespace scoria::raster::mesh
