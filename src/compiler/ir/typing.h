#pragma once

#include <span>

#include "compiler/ir/op.h"

namespace scoria::ir {

// Whether an arithmetic operation takes operands of these types and gives that result.
bool is_well_typed(Op op, Type result, std::span<const Type> operands);

}  // namespace scoria::ir
