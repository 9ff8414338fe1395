#pragma once

#include <cstdint>

#include "compiler/ir/program.h"

namespace scoria::compute {

// What scheduling needs to know about a vectorised compute routine.
struct CodeTraits {
  explicit CodeTraits(const ir::Program& program);

  // For one subgroup, with each loop run once, in the units of runtime::Tasks.
  uint64_t cost = 0;
  // Some of the shader's own loops or calls remain, so the true cost may be anything.
  bool has_loops = false;
  // It is safe and no slower to interleave the workgroups of a row.
  bool streams = true;
};

}  // namespace scoria::compute
