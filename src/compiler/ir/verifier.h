#pragma once

#include "compiler/ir/function.h"

namespace scoria::ir {

// Throws Error unless the function is vectorised code as op.h and program.h describe it.
void verify_vectorized(const Function& function);

}  // namespace scoria::ir
