#pragma once

#include "compiler/ir/function.h"

namespace scoria::ir {

// Whether most of the time of this code, as built, would go to loops in which each iteration has to wait for the
// arithmetic of the one before. More lanes then cost little, as they fill the wait. It is only an estimate.
// False if any loop reads memory that may change: such a loop gains little, and may be a wait.
bool is_latency_bound(const Function& function);

}  // namespace scoria::ir
