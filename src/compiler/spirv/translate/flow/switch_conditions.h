#pragma once

#include <cstdint>
#include <vector>

#include "compiler/spirv/translate/translator.h"

namespace scoria::spirv {

// Decides which lanes go to each target of an OpSwitch. The IR has no switch, so the targets are tested one by one.
class SwitchConditions {
 public:
  // May emit code, which must run before that of any condition().
  SwitchConditions(Translator& translator, Instruction instruction);

  // Without the default, in the order of their blocks.
  uint32_t target_count() const { return static_cast<uint32_t>(targets_.size()); }
  BlockIndex target(uint32_t index) const { return targets_[index].block; }
  BlockIndex default_target() const { return default_target_; }

  // Emits the test of whether the selector leads to that target.
  ir::Bool condition(uint32_t index) const;

 private:
  struct Target {
    BlockIndex block;
    std::vector<uint64_t> literals;
  };

  ir::U32 look_up_target(ir::Builder& builder) const;

  ir::Value selector_;
  Integers integers_;
  BlockIndex default_target_;
  std::vector<Target> targets_;
  ir::U32 target_index_;  // set if a table is used instead of comparisons; target_count() stands for the default
};

}  // namespace scoria::spirv
