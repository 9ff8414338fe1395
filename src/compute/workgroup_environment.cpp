#include "compute/workgroup_environment.h"

#include <bit>

#include "base/error.h"
#include "runtime/routine_context.h"

namespace scoria::compute {

using ir::U32;
using spirv::BuiltIn;

WorkgroupEnvironment::WorkgroupEnvironment(const spirv::Shader& shader, std::span<const uint32_t> key,
                                           const RoutineForm& form)
    : shader_(shader),
      key_(key),
      will_yield_(form.will_yield),
      plan_(form.plan),
      builder_(plan_.lanes),
      arguments_(ir::Memory::constant(builder_.arguments())) {}

ir::Function WorkgroupEnvironment::build() {
  for (uint32_t axis = 0; axis < 3; ++axis) workgroup_[axis] = argument(offsetof(Arguments, workgroup), axis);
  if (plan_.has_barriers) {
    emit_subgroup(argument(offsetof(Arguments, subgroup)));
  } else {
    builder_.block([&](ir::Label exit) { plan_.runs_rows ? emit_bands(exit) : emit_band(0, plan_.subgroups, exit); });
  }
  return builder_.finish();
}

ir::Address WorkgroupEnvironment::resources() {
  return builder_.load<ir::Address>(arguments_, offsetof(Arguments, resources));
}

ir::Address WorkgroupEnvironment::workgroup_memory() {
  return builder_.load<ir::Address>(arguments_, offsetof(Arguments, workgroup_memory));
}

ir::Memory WorkgroupEnvironment::stage_arguments() {
  return ir::Memory::constant(builder_.load<ir::Address>(arguments_, offsetof(Arguments, stage_arguments)));
}

void WorkgroupEnvironment::barrier() {
  if (plan_.has_barriers) builder_.suspend();
}

ir::Value WorkgroupEnvironment::input(const spirv::IoWord& word, const U32& /*vertex*/) {
  const uint32_t axis = word.component;
  if (axis >= 3) fail_invalid("a built-in of a workgroup has more than three components");
  switch (word.built_in) {
    case BuiltIn::NumWorkgroups: return argument(offsetof(Arguments, workgroup_count), axis);
    case BuiltIn::WorkgroupId: return workgroup_[axis];
    case BuiltIn::LocalInvocationId: return local_.id[axis];
    case BuiltIn::LocalInvocationIndex: return local_.index;
    case BuiltIn::GlobalInvocationId: return workgroup_[axis] * modes().workgroup_size[axis] + local_.id[axis];
    case BuiltIn::NumSubgroups: return U32(plan_.subgroups);
    case BuiltIn::SubgroupId: return subgroup_;
    default: fail_invalid("a shader reads an input that its stage does not have");
  }
}

U32 WorkgroupEnvironment::argument(uint32_t offset, uint32_t element) {
  return builder_.load<U32>(arguments_, offset + 4 * element);
}

void WorkgroupEnvironment::emit_bands(ir::Label exit) {
  // A workgroup that yields must have started all the subgroups before, and no workgroup after it any.
  const uint32_t length = will_yield_ ? plan_.subgroups : plan_.subgroups_per_band;
  if (length == plan_.subgroups) return emit_row(0, length, exit);
  builder_.for_range(0, plan_.subgroups / length, [&](const U32& band) { emit_row(band * length, length, exit); });
}

void WorkgroupEnvironment::emit_row(const U32& first_subgroup, uint32_t length, ir::Label exit) {
  const ir::Memory context{builder_.context(), ir::kVolatile, {}};
  constexpr uint32_t kProgress = offsetof(runtime::RoutineContext, progress);
  builder_.for_range(workgroup_[0], argument(offsetof(Arguments, row_end)), [&](const U32& x) {
    builder_.poll();
    workgroup_[0] = x;
    emit_band(first_subgroup, length, exit);
    builder_.store(context, kProgress, builder_.load<U32>(context, kProgress) + 1);
  });
}

void WorkgroupEnvironment::emit_band(const U32& first_subgroup, uint32_t length, ir::Label exit) {
  const auto emit = [&](const U32& index) {
    will_yield_ ? emit_yielding_subgroup(first_subgroup + index, exit) : emit_subgroup(first_subgroup + index);
  };
  if (length == 1) return emit(0);
  builder_.for_range(argument(offsetof(Arguments, subgroup)), length, emit);
}

void WorkgroupEnvironment::emit_yielding_subgroup(const U32& subgroup, ir::Label exit) {
  const ir::Memory arguments{builder_.arguments()};
  builder_.store(arguments, offsetof(Arguments, running_x), workgroup_[0]);
  builder_.store(arguments, offsetof(Arguments, running_subgroup), subgroup);
  emit_subgroup(subgroup);
  builder_.break_if(builder_.load<U32>(arguments, offsetof(Arguments, stops_after_subgroup)) != 0, exit);
}

void WorkgroupEnvironment::emit_subgroup(const U32& subgroup) {
  // The mask changes nothing, but tells later passes how small the ids are.
  subgroup_ = subgroup & (std::bit_ceil(plan_.subgroups) - 1);
  local_ = local_ids(builder_, modes(), subgroup_);
  const ir::Bool exists = plan_.invocations % plan_.lanes == 0
                              ? ir::Bool(true)
                              : subgroup_ * plan_.lanes + builder_.lane_index() < plan_.invocations;
  builder_.when(exists, [&] { shader_.emit(builder_, *this, key_); });
}

}  // namespace scoria::compute
