#pragma once

#include <string>

#include "base/hash.h"
#include "compiler/jit/request.h"
#include "compiler/jit/target/host.h"

namespace scoria::jit {

// A hash of the builds of the driver and the compiler module, and of the host's target. Does not load the module.
Hash128 identity();

// Loads the module on first use: it lies beside the file that holds this code. Throws Error, saying why, if that or the
// compile fails. Thread-safe.
std::string compile(const Request& request);

}  // namespace scoria::jit
