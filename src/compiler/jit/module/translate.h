#pragma once

#include <llvm-c/Types.h>

#include "compiler/jit/request.h"

namespace scoria::jit {

// Adds the request's program to an empty module, as its first function. Its callees follow.
void translate(const Request& request, LLVMModuleRef module);

}  // namespace scoria::jit
