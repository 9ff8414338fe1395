#pragma once

#include <cstdint>

#include "compiler/ir/function.h"

namespace scoria::ir::test {

// Runs one lane of a function as the builder made it, with no pass applied. Lanes must not depend on each other.
void run_one_lane(const Function& function, uint32_t lane, void* arguments);

}  // namespace scoria::ir::test
