#pragma once

#include "compiler/ir/function.h"

// Questions about single instructions that several passes ask.
namespace scoria::ir {

// A load that cannot fault, wherever it is moved to.
constexpr bool is_safe_anywhere(Access access) { return access.has(kChecked) || access.has(kAlwaysReadable); }

// A load that cannot fault where it stands, whichever lanes run it.
constexpr bool is_safe_in_any_lane(Access access) {
  return is_safe_anywhere(access) || access.has(kReadableInAllLanes);
}

// To one value in memory that only the subgroup uses. A Bool is held as an I32 there.
constexpr Access private_access(Type type) {
  return {.type = type == Type::Bool ? Type::I32 : type,
          .component_bytes = static_cast<uint8_t>(size_bytes(type)),
          .flags = kAlwaysReadable | kExclusive};
}

// Equal instructions of this kind give equal results.
inline bool is_pure(const Instruction& instruction) {
  return instruction.op == Op::Load ? instruction.access().has(kConstant) : has(instruction.op, kPure);
}

// It must stay even if nothing uses its result.
inline bool has_side_effect(const Instruction& instruction) {
  return instruction.op == Op::Load ? instruction.access().has(kVolatile) : has(instruction.op, kSideEffect);
}

// It is harmless to run where the program would not have run it. A Result is moved along with its Load.
inline bool is_speculable(const Instruction& instruction) {
  return is_pure(instruction) && (instruction.op != Op::Load || is_safe_anywhere(instruction.access()));
}

// A Ballot that is there only for the Count after it.
inline bool is_counted_ballot(const Function& function, Id id) {
  return function[id].op == Op::Ballot && id + 1 < function.size() && function[id + 1].op == Op::Count &&
         function.operand(id + 1, 1) == id;
}

// Whether instructions [first, last) are straight-line code that costs less to run than to branch around.
// A counted Ballot in them must be narrowed to the lanes that would have run it.
bool is_cheap_to_speculate(const Function& function, Id first, Id last);

}  // namespace scoria::ir
