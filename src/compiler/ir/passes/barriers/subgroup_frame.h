#pragma once

#include <map>
#include <vector>

#include "compiler/ir/passes/barriers/phases.h"

namespace scoria::ir {

// How a phase comes by a value of its subgroup that an earlier phase has defined.
enum class Carriage : uint8_t {
  None,        // none needs it, or it is common
  Recomputed,  // it follows cheaply from the subgroup's index and common values
  Saved,       // in the frame
  InVariable,  // it is a Get, and its variable's place in the frame still holds it
};

// The memory in which each subgroup keeps its values and variables from phase to phase.
class SubgroupFrame {
 public:
  // `layout` is the function's. Slots that share bytes there share them here too.
  SubgroupFrame(const Function& function, const PhaseAnalysis& phases, const StateLayout& layout);

  uint32_t size_bytes() const { return size_bytes_; }
  // Where the subgroup's own copy of the function's scratch area starts.
  uint32_t scratch_offset() const { return scratch_offset_; }

  Carriage carriage(Id value) const { return carriages_[value]; }
  // For a value that is Saved or InVariable.
  uint32_t offset_of_value(Id value) const;

  // For a scalar variable that is not common.
  bool is_live_before(uint32_t variable, const Phase& phase) const {
    return layout_.variables[variable].first < phase.first;
  }
  bool is_live_after(uint32_t variable, const Phase& phase) const {
    return layout_.variables[variable].last >= phase.end;
  }
  uint32_t offset_of_variable(uint32_t variable) const { return places_.at(layout_.variables[variable].offset).offset; }

 private:
  struct Place {
    uint32_t size_bytes = 0;
    uint32_t offset = 0;
  };

  void find_carriages();
  bool stays_in_variable(Id get) const;
  void reserve(const Slot& slot, Type type, bool varying);

  const Function& function_;
  const PhaseAnalysis& phases_;
  const StateLayout& layout_;
  std::vector<Carriage> carriages_;
  std::map<uint32_t, Place> places_;  // by offset in the layout
  uint32_t scratch_offset_ = 0;
  uint32_t size_bytes_ = 0;
};

}  // namespace scoria::ir
