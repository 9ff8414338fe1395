// A value may be used after the construct that defines it has ended. The other passes want every use inside, so such a
// value travels in a variable.
//
//   Before                    After
//   %1 = loop                 %1 = loop
//     %2 = add %0, 1            %2 = add %0, 1
//                               set $0 %2
//     ...                       ...
//   end                       end
//                             %3 = get $0
//   store ... %2              store ... %3

#include "compiler/ir/emitter.h"
#include "compiler/ir/passes/passes.h"
#include "compiler/ir/structure.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {

Function close_scopes(const Function& function) {
  const Structure structure(function);
  const auto escapes = [&](Id value, Id user) {
    return !is_leaf(function[value].op) && user > structure.region_end(value);
  };

  Function out = function.empty_copy();
  out.variables = function.variables;
  std::vector<uint32_t> variable_of(function.size(), kNoId);
  for (Id id = 0; id < function.size(); ++id) {
    for (const Id operand : function.operands(id)) {
      if (variable_of[operand] != kNoId || !escapes(operand, id)) continue;
      variable_of[operand] = static_cast<uint32_t>(out.variables.size());
      out.variables.push_back({.type = function[operand].type});
    }
  }

  out.code.reserve(function.size());
  out.operand_pool.reserve(function.operand_pool.size());
  std::vector<Id> moved(function.size(), kNoId);
  for (Id id = 0; id < function.size(); ++id) {
    Operands operands;
    for (const Id operand : function.operands(id)) {
      operands.push_back(
          escapes(operand, id)
              ? out.append({.op = Op::Get, .type = function[operand].type, .imm = variable_of[operand]}, {})
              : moved[operand]);
    }
    Instruction instruction = function[id];
    if (names_construct(instruction.op)) instruction.imm = moved[instruction.imm];
    moved[id] = out.append(instruction, operands.span());
    if (variable_of[id] != kNoId) out.append({.op = Op::Set, .imm = variable_of[id]}, {&moved[id], 1});
  }
  return out;
}

}  // namespace scoria::ir
