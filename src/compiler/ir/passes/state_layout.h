#pragma once

#include "compiler/ir/program.h"

namespace scoria::ir {

// Gives every value and variable of a vectorised function its slot. Throws Error if the state would be too large.
StateLayout lay_out_state(const Function& function);

}  // namespace scoria::ir
