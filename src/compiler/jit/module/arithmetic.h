#pragma once

#include "compiler/ir/op.h"
#include "compiler/jit/module/simd.h"

namespace scoria::jit {

// An operation from Add to Select, on scalars or on one part.
Value apply(Simd& simd, ir::Op op, Value a, Value b = nullptr, Value c = nullptr);

// An operation from Bitcast to UnpackHalf, likewise.
Value convert(Simd& simd, ir::Op op, ir::Type to, Value value);

// Calls `on_register` for each register's worth of 32-bit lanes, 8 or 16 of them, and joins the results. For
// instructions that LLVM knows only as x86 intrinsics. Takes scalars too; `b` may be null.
Value by_registers(Simd& simd, Value a, Value b, FunctionRef<Value(Value a, Value b)> on_register);

}  // namespace scoria::jit
