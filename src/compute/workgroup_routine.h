#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "compiler/ir/program.h"
#include "compiler/spirv/shader.h"

namespace scoria::compute {

// What a compute routine is called with.
struct Arguments {
  const spirv::Resources* resources = nullptr;
  std::byte* workgroup_memory = nullptr;
  std::array<uint32_t, 3> workgroup_count{};
  std::array<uint32_t, 3> workgroup{};
  uint32_t row_end = 0;   // for a row: the x after its last workgroup
  uint32_t subgroup = 0;  // for a routine that suspends
};

// How a shader's invocations are divided among calls of its routine.
struct WorkgroupPlan {
  explicit WorkgroupPlan(const spirv::Shader& shader);

  uint32_t invocations;
  uint32_t lanes;
  uint32_t subgroups;
  // Subgroups must wait for each other. If the routine suspends for that, a call runs one subgroup to its next barrier.
  bool has_barriers;
  // One call runs a row of workgroups, as they need nothing done between them. Otherwise it runs at most one.
  bool runs_rows;
};

// `key` is as for spirv::Shader::emit.
ir::Program build_workgroup_routine(const spirv::Shader& shader, std::span<const uint32_t> key);

}  // namespace scoria::compute
