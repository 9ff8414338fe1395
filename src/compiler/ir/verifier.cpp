#include "compiler/ir/verifier.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"
#include "compiler/ir/typing.h"

namespace scoria::ir {
namespace {

bool is_valid_access(const Function& function, Id id) {
  const Instruction& instruction = function[id];
  const Access access = instruction.access();
  const auto operands = function.operands(id);
  const auto varies = [&](Id operand) { return function[operand].varying; };
  if (!instruction.varying) return std::ranges::none_of(operands, varies);
  if (access.run != 1 && (varies(operands[kBase]) || varies(operands[kLimit]))) return false;
  if (varies(operands[kOffset]) == (access.run == function.lanes)) return false;
  if (!varies(operands[kMask]) && function[operands[kMask]].op != Op::Const) return false;
  return std::ranges::all_of(operands.subspan(kFirstValue), varies);
}

bool has_valid_operands(const Function& function, Id id) {
  const Instruction& instruction = function[id];
  const auto operands = function.operands(id);
  const auto varies = [&](Id operand) { return function[operand].varying; };
  if (operands.size() > arity(instruction.op)) return false;
  if (operands.size() < arity(instruction.op) && !has(instruction.op, kOptionalOperands)) return false;
  if (is_arithmetic(instruction.op)) {
    Type types[3] = {};
    std::ranges::transform(operands, types, [&](Id operand) { return function[operand].type; });
    return is_well_typed(instruction.op, instruction.type, {types, operands.size()}) &&
           std::ranges::all_of(operands, [&](Id operand) { return varies(operand) == instruction.varying; });
  }
  if (is_access(instruction.op)) return is_valid_access(function, id);
  if (uses_call_slot(instruction.op)) return false;
  switch (instruction.op) {
    case Op::Count:
    case Op::Log:
    case Op::Define:
    case Op::LaneIndex:
    case Op::FillInactive: return false;
    case Op::Ballot:
    case Op::Any: return varies(operands[0]);
    case Op::ReadLane: return varies(operands[0]) && !varies(operands[1]);
    case Op::Shuffle: return varies(operands[0]) && varies(operands[1]);
    case Op::Result:
      return varies(operands[0]) == instruction.varying && (operands[0] == id - 1 || function[id - 1].op == Op::Result);
    case Op::Get: return function.variables[instruction.imm].varying == instruction.varying;
    case Op::Set: {
      const Variable& variable = function.variables[instruction.imm];
      return variable.varying == varies(operands[0]) && variable.type == function[operands[0]].type;
    }
    default: return std::ranges::none_of(operands, varies);
  }
}

}  // namespace

void verify_vectorized(const Function& function) {
  const Structure structure(function);
  for (Id id = 0; id < function.size(); ++id) {
    const bool is_in_scope = std::ranges::all_of(
        function.operands(id), [&](Id operand) { return operand < id && id < structure.region_end(operand); });
    if (!is_in_scope || !has_valid_operands(function, id)) {
      fail(VK_ERROR_UNKNOWN, "Scoria made faulty code: %s at %%%u has %s", name(function[id].op), id,
           is_in_scope ? "operands of the wrong kind" : "an operand out of scope");
    }
  }
}

}  // namespace scoria::ir
