#include "compute/workgroup_routine.h"

#include <numeric>
#include <utility>

#include "base/bits.h"
#include "compiler/ir/passes/wait_loops.h"
#include "compute/execution_width.h"
#include "compute/workgroup_environment.h"

namespace scoria::compute {
namespace {

ir::Program build_with_lanes(const spirv::Shader& shader, RoutineWriter write, uint32_t lanes) {
  const WorkgroupPlan plan(shader, lanes);
  ir::Function function = ir::optimize(write({plan, false}));
  if (!ir::has_wait_loops(function)) {
    return ir::lower(function, {.count = plan.subgroups,
                                .index_offset_bytes = offsetof(Arguments, subgroup),
                                .counted_lanes = shader.subgroup_size()});
  }

  // Few shaders come this far, so the others are spared the bookkeeping.
  if (!plan.has_barriers) function = ir::optimize(write({plan, true}));
  constexpr ir::YieldPolicy kPolicy{kSpinIterations, offsetof(Arguments, spin_iterations)};
  return ir::lower(ir::optimize(ir::insert_yields(function, kPolicy)), {.counted_lanes = shader.subgroup_size()});
}

ir::Program build_program(const spirv::Shader& shader, RoutineWriter write) {
  ir::Program program = build_with_lanes(shader, write, shader.lanes());
  const uint32_t lanes = choose_lanes(shader, program);
  if (lanes != program.function.lanes) program = build_with_lanes(shader, write, lanes);
  return program;
}

}  // namespace

WorkgroupPlan::WorkgroupPlan(const spirv::Shader& shader, uint32_t lane_count) : lanes(lane_count) {
  const spirv::Reflection& reflection = shader.reflection();
  const std::array<uint32_t, 3>& size = reflection.modes.workgroup_size;
  invocations = size[0] * size[1] * size[2];
  subgroups = divide_up(invocations, lanes);
  has_barriers = reflection.has_barriers && subgroups > 1;
  memory_bytes = reflection.workgroup_memory_bytes;
  matrix_bytes = reflection.workgroup_matrix_bytes;
  runs_rows = !has_barriers && memory_bytes == 0 && shader.stage() == ShaderStage::Compute;
  const uint32_t band_invocations = std::lcm(size[0], lanes);
  subgroups_per_band = runs_rows && invocations % band_invocations == 0 ? band_invocations / lanes : subgroups;
}

WorkgroupCode::WorkgroupCode(const spirv::Shader& shader, std::span<const uint32_t> key, routine::Origin origin)
    : WorkgroupCode(
          shader, [&](const RoutineForm& form) { return WorkgroupEnvironment(shader, key, form).build(); },
          std::move(origin)) {}

WorkgroupCode::WorkgroupCode(const spirv::Shader& shader, RoutineWriter write, routine::Origin origin)
    : routine(build_program(shader, write), std::move(origin)),
      traits(routine.program()),
      plan(shader, routine.program().function.lanes) {}

}  // namespace scoria::compute
