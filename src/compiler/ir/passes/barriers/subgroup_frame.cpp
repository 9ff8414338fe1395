// An analysis for subgroup_loops.cpp: what each subgroup must keep between phases, and where.
//
//   Code                          Result
//   %1 = mul %subgroup, 64        recomputed
//   %2 = get <f32> $sum           in the variable's place, as nothing sets it before the last use
//   %3 = result <f32> (load ...)  saved
//   suspend
//   store ..., %1, (fadd %2, %3)

#include "compiler/ir/passes/barriers/subgroup_frame.h"

#include <algorithm>

#include "base/bits.h"

namespace scoria::ir {
namespace {

// Enough for an address or a condition that comes from the invocation's id. Computing these again also keeps their
// upper bounds known, which spares checks.
constexpr uint32_t kMaxRecomputingCost = 20;
constexpr uint32_t kTooCostly = kMaxRecomputingCost + 1;

uint32_t own_cost(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Scratch) return 1;
  if ((!is_arithmetic(op) && op != Op::Splat) || has(op, kSlow) || has(op, kVerySlow)) return kTooCostly;
  return instruction.varying ? 2 : 1;
}

}  // namespace

SubgroupFrame::SubgroupFrame(const Function& function, const PhaseAnalysis& phases, const StateLayout& layout)
    : function_(function), phases_(phases), layout_(layout), carriages_(function.size(), Carriage::None) {
  find_carriages();
  for (uint32_t index = 0; index < function.variables.size(); ++index) {
    const Variable& variable = function.variables[index];
    const Slot& slot = layout.variables[index];
    if (variable.is_array || phases.is_common_variable(index) || slot.first == kNoId) continue;
    if (is_live_after(index, phases.phase_of(slot.first))) reserve(slot, variable.type, variable.varying);
  }
  // Sizes are powers of two, so from the largest down all are aligned.
  for (uint32_t size = kMaxLanes * sizeof(uint64_t); size != 0; size /= 2) {
    for (auto& [old_offset, place] : places_) {
      if (place.size_bytes != size) continue;
      place.offset = size_bytes_;
      size_bytes_ += size;
    }
  }
  scratch_offset_ = align_up(size_bytes_, kStateAlignment);
  size_bytes_ = scratch_offset_ + function.scratch_bytes;
}

uint32_t SubgroupFrame::offset_of_value(Id value) const {
  if (carriages_[value] == Carriage::InVariable) return offset_of_variable(static_cast<uint32_t>(function_[value].imm));
  return places_.at(layout_.values[value].offset).offset;
}

void SubgroupFrame::find_carriages() {
  std::vector<uint32_t> costs(function_.size());
  for (Id id = 0; id < function_.size(); ++id) {
    if (phases_.is_common(id) || phases_.loads_subgroup_index(id)) continue;
    const Instruction& instruction = function_[id];
    const bool is_index = instruction.op == Op::Result && phases_.loads_subgroup_index(function_.operand(id, 0));
    uint32_t cost = is_index ? 0 : phases_.is_top_level(id) ? own_cost(instruction) : kTooCostly;
    for (const Id operand : function_.operands(id)) {
      cost += costs[operand];
      if (phases_.is_common(operand) || carriages_[operand] != Carriage::None) continue;
      if (operand >= phases_.phase_of(id).first) continue;
      carriages_[operand] = Carriage::Saved;
      reserve(layout_.values[operand], function_[operand].type, function_[operand].varying);
    }
    costs[id] = std::min(cost, kTooCostly);
    if (cost <= kMaxRecomputingCost) carriages_[id] = Carriage::Recomputed;
    if (instruction.op == Op::Get && stays_in_variable(id)) carriages_[id] = Carriage::InVariable;
  }
}

bool SubgroupFrame::stays_in_variable(Id get) const {
  const auto variable = static_cast<uint32_t>(function_[get].imm);
  if (function_.variables[variable].is_array || !phases_.is_top_level(get)) return false;
  const Phase& phase = phases_.phase_of(get);
  const Id last_use = layout_.values[get].last;
  const std::vector<Id>& sets = phases_.sets_of(variable);
  const auto next_set = std::ranges::lower_bound(sets, phase.first);
  return is_live_before(variable, phase) && layout_.variables[variable].last >= last_use &&
         (next_set == sets.end() || *next_set >= last_use);
}

void SubgroupFrame::reserve(const Slot& slot, Type type, bool varying) {
  places_[slot.offset].size_bytes = varying ? function_.lanes * ir::size_bytes(type) : sizeof(uint64_t);
}

}  // namespace scoria::ir
