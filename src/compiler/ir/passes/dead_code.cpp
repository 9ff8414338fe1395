// Keeps the instructions with side effects and whatever they depend on: operands, the constructs around them, and every
// Set of a variable that they read. Loads lose their unused last components.
//
//   Before                    After
//   %1 = load 4 x f32 ...     %1 = load 2 x f32 ...
//   %2 = result #1 %1         %2 = result #1 %1
//   %3 = result #3 %1
//   %4 = fmul %3, %3
//   store ... %2              store ... %2

#include <algorithm>

#include "compiler/ir/passes/passes.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

std::vector<uint8_t> find_needed(const Function& function, const Structure& structure) {
  // Lists of what is needed along with a variable (its Sets) or a construct (its Breaks, Else and End).
  std::vector<Id> next(function.size(), kNoId);
  std::vector<Id> first_of_construct(function.size(), kNoId);
  std::vector<Id> first_of_variable(function.variables.size(), kNoId);
  std::vector<uint8_t> needed(function.size());
  std::vector<Id> pending;
  const auto need = [&](Id id) {
    if (id == kNoId || needed[id] != 0) return;
    needed[id] = 1;
    pending.push_back(id);
  };
  const auto need_list = [&](Id& first) {
    for (; first != kNoId; first = next[first]) need(first);
  };

  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    if (has_side_effect(instruction)) need(id);
    if (instruction.op != Op::Set && !names_construct(instruction.op)) continue;
    Id& first = (instruction.op == Op::Set ? first_of_variable : first_of_construct)[instruction.imm];
    next[id] = first;
    first = id;
  }
  while (!pending.empty()) {
    const Id id = pending.back();
    pending.pop_back();
    if (is_leaf(function[id].op)) continue;
    for (const Id operand : function.operands(id)) need(operand);
    need(structure.parent(id));
    need_list(function[id].op == Op::Get ? first_of_variable[function[id].imm] : first_of_construct[id]);
  }
  return needed;
}

// Drops the components at the end of each load that nothing uses.
void shorten_loads(Function& function) {
  for (Id id = 0; id < function.size(); ++id) {
    Instruction& load = function.code[id];
    if (load.op != Op::Load) continue;
    Access access = load.access();
    access.count = 1;
    for (Id result = id + 1; result < function.size() && function[result].op == Op::Result; ++result) {
      access.count = std::max(access.count, static_cast<uint8_t>(function[result].imm + 1));
    }
    load.imm = std::bit_cast<uint64_t>(access);
  }
}

}  // namespace

Function remove_dead_code(const Function& function) {
  const std::vector<uint8_t> needed = find_needed(function, Structure(function));
  // Equal loads are merged, so a Result may have been added long after its Load; it moves up to it.
  std::vector<Id> next_result(function.size(), kNoId);
  std::vector<Id> order;
  order.reserve(function.size());
  for (Id id = 0; id < function.size(); ++id) {
    if (needed[id] != 0 && is_leaf(function[id].op)) order.push_back(id);
  }
  for (Id id = function.size(); id-- > 0;) {
    if (needed[id] == 0 || function[id].op != Op::Result) continue;
    Id& first = next_result[function.operand(id, 0)];
    next_result[id] = first;
    first = id;
  }
  for (Id id = 0; id < function.size(); ++id) {
    const Op op = function[id].op;
    if (needed[id] == 0 || is_leaf(op) || op == Op::Result) continue;
    if (op == Op::End && function[order.back()].op == Op::Else) order.pop_back();
    for (Id kept = id; kept != kNoId; kept = next_result[kept]) order.push_back(kept);
  }
  Function out = reorder(function, order);
  shorten_loads(out);
  return out;
}

}  // namespace scoria::ir
