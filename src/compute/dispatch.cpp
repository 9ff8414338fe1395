#include "compute/dispatch.h"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "base/bits.h"
#include "runtime/thread_context.h"

namespace scoria::compute {
namespace {

// Enough tasks to even out workgroups of unequal cost.
constexpr uint64_t kTasksPerWorker = 32;
// In IR instructions. Less work than this is done before another thread would have woken.
constexpr uint64_t kLeastTaskCost = 40'000;

bool is_interrupted(runtime::ThreadContext& context) {
  return std::atomic_ref(context.interrupt).load(std::memory_order_relaxed) != 0;
}

uint32_t& resume_point(std::byte* state) { return *reinterpret_cast<uint32_t*>(state); }

uint32_t state_stride(const routine::Routine& routine) { return align_up(routine.state_bytes(), ir::kStateAlignment); }

}  // namespace

Dispatch::Dispatch(const Kernel& kernel, const Grid& grid, const spirv::Resources& resources, uint32_t worker_count)
    : kernel_(&kernel),
      resources_(&resources),
      grid_(grid),
      workgroup_count_(saturating_product(uint64_t{grid.count[0]} * grid.count[1], grid.count[2])) {
  if (workgroup_count_ == 0) return;
  routine_ = &kernel.routine_for(resources);
  const uint64_t subgroups = saturating_product(workgroup_count_, kernel.plan().subgroups);
  routine_->expect_runs(subgroups);

  // Nothing tells how long a shader's loops will run.
  const uint64_t cost = kernel.shader().reflection().has_loops
                            ? UINT64_MAX
                            : saturating_product(subgroups, routine_->program().function.size());
  const uint64_t wanted = std::clamp<uint64_t>(cost / kLeastTaskCost, 1, kTasksPerWorker * worker_count);
  workgroups_per_task_ = divide_up(workgroup_count_, wanted);
  task_count_ = static_cast<uint32_t>(divide_up(workgroup_count_, workgroups_per_task_));
}

bool Dispatch::run_workgroup(Arguments& arguments, runtime::ThreadContext& context, std::byte* states) const {
  context.note_progress();
  const uint32_t memory_bytes = kernel_->shader().reflection().workgroup_memory_bytes;
  if (memory_bytes != 0) std::memset(arguments.workgroup_memory, 0, memory_bytes);
  if (!routine_->program().suspends) return routine_->run(&arguments, &context, states) == ir::Status::Done;

  // Each round takes every subgroup to its next barrier. One that has ended no longer holds up the others.
  const uint32_t subgroups = kernel_->plan().subgroups;
  const size_t stride = state_stride(*routine_);
  for (bool first_round = true, waiting = true; waiting; first_round = false) {
    waiting = false;
    for (uint32_t subgroup = 0; subgroup < subgroups; ++subgroup) {
      std::byte* state = states + subgroup * stride;
      if (!first_round && resume_point(state) == 0) continue;
      arguments.subgroup = subgroup;
      const ir::Status status = routine_->run(&arguments, &context, state);
      if (status == ir::Status::Stopped) return false;
      waiting |= status == ir::Status::Suspended;
    }
  }
  return true;
}

bool Dispatch::run_task(uint32_t task, runtime::ThreadContext& context) const {
  const WorkgroupPlan& plan = kernel_->plan();
  const uint32_t state_count = routine_->program().suspends ? plan.subgroups : 1;
  const size_t stride = state_stride(*routine_);
  std::byte* states = context.memory(runtime::MemoryUse::State, state_count * stride);
  for (uint32_t i = 0; i < state_count; ++i) resume_point(states + i * stride) = 0;
  Arguments arguments{.resources = resources_,
                      .workgroup_memory = context.memory(runtime::MemoryUse::Shared,
                                                         kernel_->shader().reflection().workgroup_memory_bytes),
                      .workgroup_count = grid_.count};

  const uint64_t first = task * workgroups_per_task_;
  const uint64_t count = std::min(workgroups_per_task_, workgroup_count_ - first);
  for (uint64_t next = first; next < first + count;) {
    const uint64_t row = next / grid_.count[0];
    const auto x = static_cast<uint32_t>(next % grid_.count[0]);
    // An interpreted task measures its first workgroup, which tells what the whole dispatch will cost.
    const bool measures = next == first && !routine_->is_compiled();
    const uint64_t steps_before = measures ? routine::Routine::steps_of_thread() : 0;
    const auto length =
        static_cast<uint32_t>(std::min<uint64_t>(grid_.count[0] - x, measures ? 1 : first + count - next));
    arguments.workgroup = {grid_.base[0] + x, grid_.base[1] + static_cast<uint32_t>(row % grid_.count[1]),
                           grid_.base[2] + static_cast<uint32_t>(row / grid_.count[1])};
    arguments.row_end = arguments.workgroup[0] + length;
    for (uint32_t calls = plan.runs_rows ? 1 : length; calls != 0; --calls, ++arguments.workgroup[0]) {
      if (is_interrupted(context) || !run_workgroup(arguments, context, states)) return false;
    }
    next += length;
    if (measures) {
      routine_->expect_steps(
          saturating_product(routine::Routine::steps_of_thread() - steps_before, workgroup_count_ - next));
    }
  }
  context.counters[runtime::Counter::ComputeInvocations] += count * plan.invocations;
  context.counters[runtime::Counter::ComputeLanes] += count * plan.subgroups * plan.lanes;
  return true;
}

}  // namespace scoria::compute
