#pragma once

#include "compiler/jit/module/values.h"

namespace scoria::jit {

// Ballot, Any, ReadLane or Shuffle.
Parts emit_cross_lane(Values& values, ir::Id id);

// Lane i of the result is lane source(i) of the value.
Parts permute(Simd& simd, const Parts& value, FunctionRef<uint32_t(uint32_t lane)> source);

// `lane` is a uniform I32, taken modulo the lane count.
Value read_lane(Simd& simd, const Parts& value, ir::Type type, Value lane);

}  // namespace scoria::jit
