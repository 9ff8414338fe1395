#pragma once

#include "compiler/ir/program.h"

namespace scoria::ir {

// Gives every value and variable of a vectorised function its slot. Throws Error if the state would be too large.
StateLayout lay_out_state(const Function& function);

// Moves a callee's slots to the end of its routine's state. Nothing recurses, so one frame for each function is enough.
void append_frame(StateLayout& routine, StateLayout& callee);

// Throws Error if a state, or a part of one, cannot be so large.
void check_state_size(uint64_t size_bytes);

}  // namespace scoria::ir
