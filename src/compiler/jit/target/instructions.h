// Operations for which LLVM has no portable form, or makes poor code of it. Operands are scalars or one part of a
// varying value (see Parts), unless said.

#pragma once

#include "compiler/jit/module/simd.h"

namespace scoria::jit::target {

// How many 32-bit lanes one part of a varying value has, at most.
uint32_t register_lanes(Target target);

// An operation with the property ir::kPacked.
Value packed_arithmetic(Simd& simd, ir::Op op, Value a, Value b);

// From a vector of I32 to one of their low halves, followed by their high halves.
Value sort_halves(Simd& simd, Value words);

// ir::Op::TruncToInt, or else ir::Op::RoundToInt.
Value float_to_int(Simd& simd, bool truncate, Value value);

// From a vector of F32 to ir::Op::FToS or ir::Op::FToU's I32. LLVM's own saturating conversions go lane by lane.
Value saturate_to_int(Simd& simd, bool is_signed, Value value);

// For a mask of 32 bits a lane: a select between vectors of 32-bit lanes, and an I32 with one bit for each lane.
Value blend(Simd& simd, Value mask, Value if_true, Value if_false);
Value mask_bits(Simd& simd, Value mask);

// Lane i of the result is lane lanes[i] of `words`, modulo the lane count. Both are varying I32.
Parts shuffle_words(Simd& simd, const Parts& words, const Parts& lanes);

}  // namespace scoria::jit::target
