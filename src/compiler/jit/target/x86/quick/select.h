// The instruction selectors. Those that give a bool define the value, or give false if the interpreter must.

#pragma once

#include <array>

#include "compiler/jit/target/x86/quick/values.h"

namespace scoria::jit::quick {

// Lane-wise operations, in general registers and in vectors.
bool select_scalar_arithmetic(Values& values, ir::Id id);
bool select_vector_arithmetic(Values& values, ir::Id id);

bool select_cross_lane(Values& values, ir::Id id);

using Components = std::array<Parts, 4>;
// Gives the components that have a Result.
Components select_load(Values& values, ir::Id id);
void select_store(Values& values, ir::Id id);

}  // namespace scoria::jit::quick
