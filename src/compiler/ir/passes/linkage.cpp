// An analysis for the vectoriser: the shapes of each function's parameters, and whether it needs a mask. Callers are
// analysed before their callees, once, so return values are always taken to be varying.
//
//   Code                              Result for @0
//   set_parameter #0 (load ...)       #0 is uniform
//   set_parameter #1 7                #1 is varying
//   invoke @0                         no mask, as neither call is inside a divergent construct
//   set_parameter #0 5
//   set_parameter #1 lane_index
//   invoke @0

#include "compiler/ir/passes/linkage.h"

#include <algorithm>

#include "compiler/ir/passes/shape_analysis.h"
#include "compiler/ir/passes/state_layout.h"

namespace scoria::ir {
namespace {

void note_calls(const Function& caller, const Signature& own, std::vector<Signature>& callees) {
  if (!caller.contains(Op::Invoke)) return;
  const Structure structure(caller);
  const ShapeAnalysis shapes(caller, structure, own.parameters);
  uint32_t divergent_depth = own.is_masked ? 1 : 0;
  for (Id id = 0; id < caller.size(); ++id) {
    const Instruction& instruction = caller[id];
    if (opens_construct(instruction.op) && shapes.is_divergent(id)) ++divergent_depth;
    if (instruction.op == Op::End && shapes.is_divergent(static_cast<Id>(instruction.imm))) --divergent_depth;
    if (instruction.op == Op::Invoke) {
      callees[instruction.imm].is_called = true;
      callees[instruction.imm].is_masked |= divergent_depth != 0;
    } else if (instruction.op == Op::SetParameter) {
      const CallSlot slot = instruction.slot();
      Signature& callee = callees[slot.callee];
      if (slot.position >= callee.parameters.size()) callee.parameters.resize(slot.position + 1);
      const Shape& argument = shapes.shape(caller.operand(id, 0));
      Shape& parameter = callee.parameters[slot.position];
      parameter = callee.is_called ? common_shape(parameter, argument) : argument;
    }
  }
}

uint32_t count_positions(const Function& function) {
  uint32_t count = 0;
  for (const Instruction& instruction : function.code) {
    if (uses_call_slot(instruction.op)) count = std::max(count, instruction.slot().position + 1);
  }
  return count;
}

}  // namespace

Linkage find_linkage(const Function& routine) {
  Linkage linkage;
  if (!routine.callees) return linkage;
  const std::vector<Function>& callees = *routine.callees;
  linkage.callees.resize(callees.size());
  note_calls(routine, linkage.routine, linkage.callees);
  uint32_t positions = count_positions(routine);
  for (size_t number = callees.size(); number-- > 0;) {
    if (!linkage.callees[number].is_called) continue;
    note_calls(callees[number], linkage.callees[number], linkage.callees);
    positions = std::max(positions, count_positions(callees[number]));
  }
  linkage.first_slot_offset = routine.scratch_bytes;
  linkage.slot_bytes = routine.lanes * sizeof(uint64_t);
  check_state_size(uint64_t{positions + 1} * linkage.slot_bytes);
  linkage.size_bytes = (positions + 1) * linkage.slot_bytes;
  return linkage;
}

}  // namespace scoria::ir
