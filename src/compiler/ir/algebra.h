#pragma once

#include "compiler/ir/emitter.h"

namespace scoria::ir {

// A cheaper or more canonical value with exactly the same bits as the operation, or kNoId. May reorder the operands.
Id simplify_arithmetic(Emitter& emitter, Op op, Type type, Operands& operands);

}  // namespace scoria::ir
