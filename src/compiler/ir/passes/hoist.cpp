// Loop-invariant code motion: an instruction that is safe to run anywhere moves in front of the outermost loop that
// defines none of its operands.
//
//   Before                    After
//                             %2 = fmul %0, %0
//   %1 = loop                 %1 = loop
//     %2 = fmul %0, %0
//     %3 = get $0               %3 = get $0
//     %4 = fadd %2, %3          %4 = fadd %2, %3

#include <algorithm>
#include <numeric>

#include "compiler/ir/passes/passes.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

std::vector<bool> find_suspending_constructs(const Function& function) {
  const Structure structure(function);
  std::vector<bool> suspends(function.size());
  for (Id id = 0; id < function.size(); ++id) {
    if (function[id].op != Op::Suspend) continue;
    for (Id at = structure.parent(id); at != kNoId && !suspends[at]; at = structure.parent(at)) suspends[at] = true;
  }
  return suspends;
}

}  // namespace

Function hoist_invariants(const Function& function) {
  const std::vector<bool> suspends = find_suspending_constructs(function);
  // The key to sort by: 2 * id + 1 for an instruction that stays, 2 * loop for one that goes in front of that loop.
  std::vector<uint32_t> place(function.size());
  std::vector<Id> loops;
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    place[id] = 2 * id + 1;
    if (instruction.op == Op::Loop) loops.push_back(id);
    if (instruction.op == Op::End && function.code[instruction.imm].op == Op::Loop) loops.pop_back();
    if (instruction.op == Op::Result) {
      const uint32_t of_load = place[function.operand(id, 0)];
      if (of_load % 2 == 0) place[id] = of_load;
    } else if (is_speculable(instruction)) {
      uint32_t ready = 0;
      for (const Id operand : function.operands(id)) ready = std::max(ready, place[operand]);
      // A vector that is live across a suspension has to be reloaded, which mostly costs more than computing it.
      const auto target = std::ranges::find_if(
          loops, [&](Id loop) { return ready <= 2 * loop && !(instruction.varying && suspends[loop]); });
      if (target != loops.end()) place[id] = 2 * *target;
    }
  }
  std::vector<Id> order(function.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Id id) { return uint64_t{place[id]} << 32 | id; });
  return reorder(function, order);
}

}  // namespace scoria::ir
