#pragma once

#include <vector>

#include "compiler/ir/program.h"
#include "compiler/ir/structure.h"

namespace scoria::ir {

// Whole instructions and constructs that one subgroup runs to their end before the next subgroup starts on them.
struct Phase {
  Id first = 0;
  Id end = 0;
  bool is_left_early = false;  // by a Break to the construct whose region it ends
  bool writes_workgroup_memory = false;
  bool writes_other_memory = false;
};

// Cuts a vectorised function into phases, at its barriers and at the control flow around them.
class PhaseAnalysis {
 public:
  PhaseAnalysis(const Function& function, const Structure& structure, const Subgroups& subgroups);

  // Whether all subgroups are known to take one path from phase to phase. If not, the rest means nothing.
  bool subgroups_agree() const { return subgroups_agree_; }

  // In program order. Between each two stands one instruction: a Suspend, or a part of the control flow around them.
  const std::vector<Phase>& phases() const { return phases_; }
  // The instruction after a phase counts as that phase's.
  const Phase& phase_of(Id id) const { return phases_[phase_of_[id]]; }
  // Whether no construct of its phase is around it.
  bool is_top_level(Id id) const { return structure_.parent(id) == kNoId || is_outer_[structure_.parent(id)]; }
  bool leaves_phase(Id id) const { return function_[id].op == Op::Break && is_outer_[function_[id].imm]; }

  // It does the same in every subgroup, and may run before its phase.
  bool is_common(Id id) const { return is_common_[id]; }
  bool is_common_variable(uint32_t variable) const { return is_common_variable_[variable]; }
  bool loads_subgroup_index(Id id) const;
  // In program order.
  const std::vector<Id>& sets_of(uint32_t variable) const { return sets_[variable]; }

 private:
  void make_surroundings_outer(Id id);
  bool find_phases();
  bool is_outer_control(Id id) const;
  bool orders_memory(Id suspend) const;
  void cut_into_phases();
  bool find_common();
  bool can_be_common(Id id) const;

  const Function& function_;
  const Structure& structure_;
  Subgroups subgroups_;
  std::vector<std::vector<Id>> sets_;
  std::vector<bool> is_outer_;  // a construct that runs once for the workgroup, with phases inside
  std::vector<bool> decides_path_;
  std::vector<Phase> phases_;
  std::vector<uint32_t> phase_of_;
  std::vector<bool> is_common_;
  std::vector<bool> is_common_variable_;
  bool subgroups_agree_ = false;
};

}  // namespace scoria::ir
