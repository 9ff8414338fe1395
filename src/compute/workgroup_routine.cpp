#include "compute/workgroup_routine.h"

#include <bit>
#include <numeric>
#include <utility>

#include "base/bits.h"
#include "base/error.h"
#include "compiler/ir/builder.h"
#include "compiler/ir/passes/wait_loops.h"
#include "compiler/spirv/environment.h"
#include "compute/execution_width.h"
#include "compute/local_ids.h"
#include "runtime/routine_context.h"

namespace scoria::compute {
namespace {

using ir::U32;
using spirv::BuiltIn;

class WorkgroupRoutine : public spirv::Environment {
 public:
  WorkgroupRoutine(const spirv::Shader& shader, const WorkgroupPlan& plan, std::span<const uint32_t> key,
                   bool will_yield)
      : shader_(shader),
        key_(key),
        will_yield_(will_yield),
        plan_(plan),
        builder_(plan_.lanes),
        arguments_(ir::Memory::constant(builder_.arguments())) {}

  ir::Function build() {
    for (uint32_t axis = 0; axis < 3; ++axis) workgroup_[axis] = argument(offsetof(Arguments, workgroup), axis);
    if (plan_.has_barriers) {
      emit_subgroup(argument(offsetof(Arguments, subgroup)));
    } else {
      builder_.block([&](ir::Label exit) { plan_.runs_rows ? emit_bands(exit) : emit_band(0, plan_.subgroups, exit); });
    }
    return builder_.finish();
  }

  ir::Address resources() override { return builder_.load<ir::Address>(arguments_, offsetof(Arguments, resources)); }

  ir::Address workgroup_memory() override {
    return builder_.load<ir::Address>(arguments_, offsetof(Arguments, workgroup_memory));
  }

  void barrier() override {
    if (plan_.has_barriers) builder_.suspend();
  }

  ir::Value input(const spirv::IoWord& word, const U32&) override {
    const uint32_t axis = word.component;
    if (axis >= 3) fail_invalid("a built-in of a compute shader has more than three components");
    switch (word.built_in) {
      case BuiltIn::NumWorkgroups: return argument(offsetof(Arguments, workgroup_count), axis);
      case BuiltIn::WorkgroupId: return workgroup_[axis];
      case BuiltIn::LocalInvocationId: return local_.id[axis];
      case BuiltIn::LocalInvocationIndex: return local_.index;
      case BuiltIn::GlobalInvocationId: return workgroup_[axis] * modes().workgroup_size[axis] + local_.id[axis];
      case BuiltIn::NumSubgroups: return U32(plan_.subgroups);
      case BuiltIn::SubgroupId: return subgroup_;
      default: fail_invalid("a compute shader reads an input that its stage does not have");
    }
  }

 private:
  const spirv::ExecutionModes& modes() const { return shader_.reflection().modes; }

  U32 argument(uint32_t offset, uint32_t element = 0) { return builder_.load<U32>(arguments_, offset + 4 * element); }

  void emit_bands(ir::Label exit) {
    // A workgroup that yields must have started all the subgroups before, and no workgroup after it any.
    const uint32_t length = will_yield_ ? plan_.subgroups : plan_.subgroups_per_band;
    if (length == plan_.subgroups) return emit_row(0, length, exit);
    builder_.for_range(0, plan_.subgroups / length, [&](const U32& band) { emit_row(band * length, length, exit); });
  }

  void emit_row(const U32& first_subgroup, uint32_t length, ir::Label exit) {
    const ir::Memory context{builder_.context(), ir::kVolatile, {}};
    constexpr uint32_t kProgress = offsetof(runtime::RoutineContext, progress);
    builder_.for_range(workgroup_[0], argument(offsetof(Arguments, row_end)), [&](const U32& x) {
      builder_.poll();
      workgroup_[0] = x;
      emit_band(first_subgroup, length, exit);
      builder_.store(context, kProgress, builder_.load<U32>(context, kProgress) + 1);
    });
  }

  void emit_band(const U32& first_subgroup, uint32_t length, ir::Label exit) {
    const auto emit = [&](const U32& index) {
      will_yield_ ? emit_yielding_subgroup(first_subgroup + index, exit) : emit_subgroup(first_subgroup + index);
    };
    if (length == 1) return emit(0);
    builder_.for_range(argument(offsetof(Arguments, subgroup)), length, emit);
  }

  void emit_yielding_subgroup(const U32& subgroup, ir::Label exit) {
    const ir::Memory arguments{builder_.arguments()};
    builder_.store(arguments, offsetof(Arguments, running_x), workgroup_[0]);
    builder_.store(arguments, offsetof(Arguments, running_subgroup), subgroup);
    emit_subgroup(subgroup);
    builder_.break_if(builder_.load<U32>(arguments, offsetof(Arguments, stops_after_subgroup)) != 0, exit);
  }

  void emit_subgroup(const U32& subgroup) {
    // The mask changes nothing, but tells later passes how small the ids are.
    subgroup_ = subgroup & (std::bit_ceil(plan_.subgroups) - 1);
    local_ = local_ids(builder_, modes(), subgroup_);
    const ir::Bool exists = plan_.invocations % plan_.lanes == 0
                                ? ir::Bool(true)
                                : subgroup_ * plan_.lanes + builder_.lane_index() < plan_.invocations;
    builder_.when(exists, [&] { shader_.emit(builder_, *this, key_); });
  }

  const spirv::Shader& shader_;
  std::span<const uint32_t> key_;
  bool will_yield_;
  WorkgroupPlan plan_;
  ir::Builder builder_;
  ir::Memory arguments_;
  std::array<U32, 3> workgroup_;
  U32 subgroup_;
  LocalIds local_;
};

ir::Program build_with_lanes(const spirv::Shader& shader, std::span<const uint32_t> key, uint32_t lanes) {
  const WorkgroupPlan plan(shader, lanes);
  ir::Function function = ir::optimize(WorkgroupRoutine(shader, plan, key, false).build());
  if (!ir::has_wait_loops(function)) {
    return ir::lower(function, {.count = plan.subgroups,
                                .index_offset_bytes = offsetof(Arguments, subgroup),
                                .counted_lanes = shader.subgroup_size()});
  }

  // Few shaders come this far, so the others are spared the bookkeeping.
  if (!plan.has_barriers) function = ir::optimize(WorkgroupRoutine(shader, plan, key, true).build());
  constexpr ir::YieldPolicy kPolicy{kSpinIterations, offsetof(Arguments, spin_iterations)};
  return ir::lower(ir::optimize(ir::insert_yields(function, kPolicy)), {.counted_lanes = shader.subgroup_size()});
}

ir::Program build_program(const spirv::Shader& shader, std::span<const uint32_t> key) {
  ir::Program program = build_with_lanes(shader, key, shader.lanes());
  const uint32_t lanes = choose_lanes(shader, program);
  if (lanes != program.function.lanes) program = build_with_lanes(shader, key, lanes);
  return program;
}

}  // namespace

WorkgroupPlan::WorkgroupPlan(const spirv::Shader& shader, uint32_t lane_count) : lanes(lane_count) {
  const spirv::Reflection& reflection = shader.reflection();
  const std::array<uint32_t, 3>& size = reflection.modes.workgroup_size;
  invocations = size[0] * size[1] * size[2];
  subgroups = divide_up(invocations, lanes);
  has_barriers = reflection.has_barriers && subgroups > 1;
  runs_rows = !has_barriers && reflection.workgroup_memory_bytes == 0;
  const uint32_t band_invocations = std::lcm(size[0], lanes);
  subgroups_per_band = runs_rows && invocations % band_invocations == 0 ? band_invocations / lanes : subgroups;
}

WorkgroupCode::WorkgroupCode(const spirv::Shader& shader, std::span<const uint32_t> key, routine::Origin origin)
    : routine(build_program(shader, key), std::move(origin)),
      traits(routine.program()),
      plan(shader, routine.program().function.lanes) {}

}  // namespace scoria::compute
