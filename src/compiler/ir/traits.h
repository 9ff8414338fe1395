#pragma once

#include "compiler/ir/function.h"

// Questions about single instructions that several passes ask.
namespace scoria::ir {

constexpr bool is_leaf(Op op) { return op <= Op::LaneConst; }
constexpr bool is_access(Op op) { return op == Op::Load || op == Op::Store || op == Op::Atomic; }
constexpr bool names_construct(Op op) { return op == Op::Else || op == Op::End || op == Op::Break; }
constexpr bool is_division(Op op) { return op >= Op::DivU && op <= Op::RemS; }

// A load that cannot fault, whichever lanes run it.
constexpr bool is_safe_in_any_lane(Access access) { return access.has(kChecked) || access.has(kAlwaysReadable); }

// Equal instructions of this kind give equal results.
inline bool is_pure(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Load) return instruction.access().has(kConstant);
  return is_leaf(op) || is_arithmetic(op) || op == Op::Result || op == Op::ReadLane || op == Op::Shuffle ||
         op == Op::Splat;
}

// It may also run where the program would not have run it. A Result goes wherever its Load goes.
inline bool is_speculable(const Instruction& instruction) {
  return is_pure(instruction) && (instruction.op != Op::Load || is_safe_in_any_lane(instruction.access()));
}

// Whether instructions [first, last) are straight-line code that costs less to run than to branch around.
bool is_cheap_to_speculate(const Function& function, Id first, Id last);

}  // namespace scoria::ir
