#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rays/build/geometry.h"
#include "rays/build/parallel.h"

namespace scoria::rays {

struct Build {
  PrimitiveKind kind = PrimitiveKind::Triangle;
  std::vector<Geometry> geometries;
  uint64_t target = 0;
  uint64_t source = 0;  // of an update

  uint64_t input_count() const;
};

// None may depend on another. Throws Error for one that does not fit its target, or has bad input.
void build(std::span<const Build> builds, const LiveTables& tables, ParallelFor parallel_for);

}  // namespace scoria::rays
