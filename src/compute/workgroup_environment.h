#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "compiler/spirv/environment.h"
#include "compute/local_ids.h"
#include "compute/workgroup_routine.h"

namespace scoria::compute {

// Writes the routine around a compute shader. The task and mesh stages derive from it, and add their outputs.
class WorkgroupEnvironment : public spirv::Environment {
 public:
  // `key` is as for spirv::Shader::emit.
  WorkgroupEnvironment(const spirv::Shader& shader, std::span<const uint32_t> key, const RoutineForm& form);

  // Call it once.
  ir::Function build();

  ir::Address resources() override;
  ir::Address workgroup_memory() override;
  void barrier() override;
  ir::Value input(const spirv::IoWord& word, const ir::U32& vertex) override;

 protected:
  ir::Builder& builder() { return builder_; }
  ir::Memory stage_arguments();
  const ir::U32& workgroup_id(uint32_t axis) const { return workgroup_[axis]; }
  ir::Bool is_first_subgroup() const { return subgroup_ == 0; }

 private:
  const spirv::ExecutionModes& modes() const { return shader_.reflection().modes; }
  ir::U32 argument(uint32_t offset, uint32_t element = 0);
  void emit_bands(ir::Label exit);
  void emit_row(const ir::U32& first_subgroup, uint32_t length, ir::Label exit);
  void emit_band(const ir::U32& first_subgroup, uint32_t length, ir::Label exit);
  void emit_yielding_subgroup(const ir::U32& subgroup, ir::Label exit);
  void emit_subgroup(const ir::U32& subgroup);

  const spirv::Shader& shader_;
  std::span<const uint32_t> key_;
  bool will_yield_;
  WorkgroupPlan plan_;
  ir::Builder builder_;
  ir::Memory arguments_;
  std::array<ir::U32, 3> workgroup_;
  ir::U32 subgroup_;
  LocalIds local_;
};

}  // namespace scoria::compute
