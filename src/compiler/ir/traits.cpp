#include "compiler/ir/traits.h"

namespace scoria::ir {

bool is_cheap_to_speculate(const Function& function, Id first, Id last) {
  constexpr uint32_t kMaxCost = 10;
  constexpr uint32_t kSlowOperationCost = 5;
  uint32_t cost = 0;
  for (Id id = first; id < last && cost <= kMaxCost; ++id) {
    const Instruction& instruction = function[id];
    const Op op = instruction.op;
    // Instrumentation must not keep a branch that the shader would otherwise lose.
    if (op == Op::Count || is_counted_ballot(function, id)) continue;
    if (op == Op::Get || op == Op::Set) {
      if (function.variables[instruction.imm].is_array) return false;
    } else if (has(op, kVerySlow) || op == Op::Load || !is_speculable(instruction)) {
      return false;
    } else if (!is_leaf(op)) {
      cost += has(op, kSlow) ? kSlowOperationCost : 1;
    }
  }
  return cost <= kMaxCost;
}

}  // namespace scoria::ir
