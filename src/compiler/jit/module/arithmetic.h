#pragma once

#include "compiler/ir/op.h"
#include "compiler/jit/module/simd.h"

namespace scoria::jit {

// A lane-wise operation other than a conversion, on scalars or on one part.
Value apply(Simd& simd, ir::Op op, Value a, Value b = nullptr, Value c = nullptr);

// A conversion, likewise.
Value convert(Simd& simd, ir::Op op, ir::Type to, Value value);

}  // namespace scoria::jit
