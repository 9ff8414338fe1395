// An analysis for subgroup_loops.cpp: where the phases are, and what is common to all subgroups.
//
//   Code                          Result
//   %1 = loop                     outer, as it has a barrier
//     %2 = get $stride            common
//     %3 = if (eq %2, 0)          outer, as it leaves an outer construct; its condition must be common
//       break %1
//     end
//     %4 = if (any ...)           one phase, up to the loop's end: nothing after the barrier touches memory
//       store ...
//     end
//     suspend
//     set $stride (shr_u %2, 1)   common
//   end

#include "compiler/ir/passes/barriers/phases.h"

#include <algorithm>

#include "compiler/ir/traits.h"

namespace scoria::ir {
namespace {

// Both searches repeat until nothing changes. Real shaders need two or three rounds.
constexpr uint32_t kMaxRounds = 12;

bool may_write(const Instruction& instruction) {
  const Op op = instruction.op;
  return has(op, kSideEffect) && op != Op::Loop && op != Op::Poll && !only_observes(op) && op != Op::Suspend &&
         op != Op::Stop;
}

}  // namespace

PhaseAnalysis::PhaseAnalysis(const Function& function, const Structure& structure, const Subgroups& subgroups)
    : function_(function),
      structure_(structure),
      subgroups_(subgroups),
      sets_(function.variables.size()),
      is_outer_(function.size()),
      decides_path_(function.size()),
      phase_of_(function.size()),
      is_common_(function.size()) {
  for (Id id = 0; id < function.size(); ++id) {
    if (function[id].op == Op::Set) sets_[function[id].imm].push_back(id);
  }
  if (!find_phases() || !find_common()) return;
  subgroups_agree_ = std::ranges::all_of(phases_, [&](const Phase& phase) {
    return phase.end == function.size() || function[phase.end].op != Op::If ||
           is_common_[function.operand(phase.end, 0)];
  });
}

bool PhaseAnalysis::loads_subgroup_index(Id id) const {
  if (function_[id].op != Op::Load || function_[function_.operand(id, kBase)].op != Op::Arguments) return false;
  const Instruction& offset = function_[function_.operand(id, kOffset)];
  return offset.op == Op::Const && offset.imm == subgroups_.index_offset_bytes;
}

// The conditions of outer constructs are computed outside the phases, so the Sets that they depend on must be too.
void PhaseAnalysis::make_surroundings_outer(Id id) {
  std::vector<Id> pending;
  const auto need = [&](Id value) {
    if (!decides_path_[value]) pending.push_back(value);
    decides_path_[value] = true;
  };
  const auto surround = [&](Id inner) {
    for (Id at = structure_.parent(inner); at != kNoId && !is_outer_[at]; at = structure_.parent(at)) {
      is_outer_[at] = true;
      need(at);
    }
  };
  surround(id);
  while (!pending.empty()) {
    const Id needed = pending.back();
    pending.pop_back();
    std::ranges::for_each(function_.operands(needed), need);
    if (function_[needed].op == Op::Get) std::ranges::for_each(sets_[function_[needed].imm], need);
    if (function_[needed].op == Op::Set) surround(needed);
  }
}

bool PhaseAnalysis::find_phases() {
  for (Id id = 0; id < function_.size(); ++id) {
    if (function_[id].op == Op::Suspend) make_surroundings_outer(id);
  }
  for (uint32_t round = 0; round < kMaxRounds; ++round) {
    cut_into_phases();
    bool changed = false;
    for (Id id = 0; id < function_.size(); ++id) {
      if (!leaves_phase(id) || is_top_level(id)) continue;
      // If its target ends where the phase does, the subgroup just makes way for the next.
      Phase& phase = phases_[phase_of_[id]];
      const auto target = static_cast<Id>(function_[id].imm);
      if (function_[target].op != Op::Loop &&
          (phase.end == structure_.middle(target) || phase.end == structure_.end(target))) {
        phase.is_left_early = true;
      } else {
        make_surroundings_outer(id);
        changed = true;
      }
    }
    if (!changed) return true;
  }
  return false;
}

bool PhaseAnalysis::is_outer_control(Id id) const {
  const Op op = function_[id].op;
  if (opens_construct(op)) return is_outer_[id];
  return names_construct(op) && is_top_level(id);
}

// False if nothing touches memory before the phase would end anyway.
bool PhaseAnalysis::orders_memory(Id suspend) const {
  for (Id id = suspend + 1; id < function_.size() && function_[id].op != Op::Suspend && !is_outer_control(id); ++id) {
    const Instruction& instruction = function_[id];
    if (may_write(instruction) || (instruction.op == Op::Load && !is_pure(instruction))) return true;
    // The log must have all that came before the barrier first.
    if (instruction.op == Op::Log) return true;
  }
  return false;
}

void PhaseAnalysis::cut_into_phases() {
  phases_.assign(1, {});
  for (Id id = 0; id < function_.size(); ++id) {
    const Instruction& instruction = function_[id];
    Phase& phase = phases_.back();
    phase_of_[id] = static_cast<uint32_t>(phases_.size() - 1);
    if (may_write(instruction)) {
      const bool is_known = is_access(instruction.op);
      phase.writes_workgroup_memory |= !is_known || instruction.access().has(kExclusive);
      phase.writes_other_memory |= !is_known || !instruction.access().has(kExclusive);
    }
    if (instruction.op == Op::Suspend ? orders_memory(id) : is_outer_control(id)) {
      phase.end = id;
      phases_.push_back({.first = id + 1});
    }
  }
  phases_.back().end = function_.size();
}

bool PhaseAnalysis::find_common() {
  for (const Variable& variable : function_.variables) is_common_variable_.push_back(!variable.is_array);
  for (uint32_t round = 0; round < kMaxRounds; ++round) {
    bool changed = false;
    for (Id id = 0; id < function_.size(); ++id) {
      is_common_[id] = can_be_common(id);
      if (function_[id].op != Op::Set || is_common_[id] || !is_common_variable_[function_[id].imm]) continue;
      is_common_variable_[function_[id].imm] = false;
      changed = true;
    }
    if (!changed) return true;
  }
  return false;
}

bool PhaseAnalysis::can_be_common(Id id) const {
  const Instruction& instruction = function_[id];
  if (is_leaf(instruction.op)) return instruction.op != Op::Scratch;
  if (instruction.op == Op::Get) return is_common_variable_[instruction.imm];
  if (!is_top_level(id) || !std::ranges::all_of(function_.operands(id), [&](Id value) { return is_common_[value]; })) {
    return false;
  }
  const Phase& phase = phase_of(id);
  switch (instruction.op) {
    case Op::Set: return is_common_variable_[instruction.imm] && !phase.is_left_early;
    case Op::Count: return !phase.is_left_early;
    case Op::Poll:
    case Op::Ballot:
    case Op::Any: return true;
    case Op::Load: {
      const Access access = instruction.access();
      const bool is_written = access.has(kExclusive) ? phase.writes_workgroup_memory : phase.writes_other_memory;
      return is_safe_anywhere(access) && !access.has(kVolatile) && (access.has(kConstant) || !is_written) &&
             !loads_subgroup_index(id);
    }
    default: return is_pure(instruction);
  }
}

}  // namespace scoria::ir
