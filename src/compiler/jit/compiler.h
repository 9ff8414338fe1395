#pragma once

#include <string>

#include "base/hash.h"
#include "compiler/jit/request.h"

namespace scoria::jit {

// The best that the processor and SCORIA_ISA allow.
Target host_target();

// Stands for the builds of the driver and the compiler module, and for the host's target. Does not load the module.
Hash128 identity();

// Loads the module on first use: it lies beside the file that holds this code. Throws Error, saying why, if that or the
// compile fails. Thread-safe.
std::string compile(const Request& request);

}  // namespace scoria::jit
