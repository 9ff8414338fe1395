// Copies the listed instructions in the listed order, and renumbers values, variables and lane constants. Passes that
// only move or drop code decide on an order and leave the rest to this.
//
//   Before                    After, for the order 2, 0, 3
//   %0 = get $4               %0 = get $0
//   %1 = get $5               %1 = get $1
//   %2 = get $6
//   %3 = add %0, %2           %2 = add %1, %0

#include "compiler/ir/emitter.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {

Function reorder(const Function& function, std::span<const Id> order) {
  Function out = function.empty_copy();
  out.code.reserve(order.size());
  out.operand_pool.reserve(function.operand_pool.size());
  std::vector<Id> moved(function.size(), kNoId);
  std::vector<uint32_t> renamed(function.variables.size(), kNoId);
  for (const Id id : order) {
    Instruction instruction = function[id];
    if (names_construct(instruction.op)) {
      instruction.imm = moved[instruction.imm];
    } else if (instruction.op == Op::Get || instruction.op == Op::Set) {
      uint32_t& variable = renamed[instruction.imm];
      if (variable == kNoId) {
        variable = static_cast<uint32_t>(out.variables.size());
        out.variables.push_back(function.variables[instruction.imm]);
      }
      instruction.imm = variable;
    } else if (instruction.op == Op::LaneConst) {
      const uint64_t* lanes = &function.lane_constants[instruction.imm];
      instruction.imm = out.lane_constants.size();
      out.lane_constants.insert(out.lane_constants.end(), lanes, lanes + function.lanes);
    }
    Operands operands;
    for (const Id operand : function.operands(id)) operands.push_back(moved[operand]);
    moved[id] = out.append(instruction, operands.span());
  }
  return out;
}

}  // namespace scoria::ir
