#pragma once

#include "compiler/jit/target/target.h"

namespace scoria::jit {

// The best that the processor and SCORIA_ISA allow.
Target host_target();

}  // namespace scoria::jit
