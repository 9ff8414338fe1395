#include "compiler/spirv/translate/execution_width.h"

#include "compiler/ir/passes/recurrences.h"

namespace scoria::spirv {
namespace {

// Barriers, logs and calls of the driver's functions go by subgroups too.
bool needs_real_subgroups(const Reflection& reflection, const ir::Function& trial) {
  return reflection.can_tell_subgroups() || reflection.has_barriers || trial.contains(ir::Op::Call) ||
         trial.contains(ir::Op::Log);
}

bool can_fill_two_subgroups(const Specialised& shader) {
  if (!has_workgroups(shader.stage)) return shader.stage == ShaderStage::Fragment;
  const std::array<uint32_t, 3>& size = shader.modes.workgroup_size;
  return size[0] * size[1] * size[2] % ir::kMaxLanes == 0;
}

}  // namespace

uint32_t choose_lanes(const Specialised& shader, const ir::Function& trial) {
  const bool pairs = 2 * shader.subgroup_size == ir::kMaxLanes && can_fill_two_subgroups(shader) &&
                     !needs_real_subgroups(shader.usage.reflection, trial) && ir::is_latency_bound(trial);
  return pairs ? ir::kMaxLanes : shader.subgroup_size;
}

}  // namespace scoria::spirv
