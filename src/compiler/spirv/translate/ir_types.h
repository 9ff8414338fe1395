#pragma once

#include "base/function_ref.h"
#include "compiler/ir/op.h"
#include "compiler/spirv/read/types.h"

// The IR types that hold the scalars of a SPIR-V value.
namespace scoria::spirv {

// Of a Boolean, a number, or a vector or matrix of them. Throws Error for any other type.
ir::Type ir_type(const Type& type);

// In the order of the value's scalars.
void for_each_scalar(const Type& whole, FunctionRef<void(ir::Type)> visit);

}  // namespace scoria::spirv
