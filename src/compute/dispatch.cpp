#include "compute/dispatch.h"

#include <algorithm>
#include <atomic>

#include "base/bits.h"
#include "compute/waiting_workgroups.h"
#include "compute/workgroup.h"
#include "runtime/thread_context.h"

namespace scoria::compute {
namespace {

using ir::Status;

// Enough tasks to even out workgroups of unequal cost.
constexpr uint64_t kMaxTasksPerWorker = 32;
// For a shader with loops, where even a small grid may take long.
constexpr uint64_t kLeastTasksPerWorker = 8;

uint64_t wanted_task_count(uint64_t cost, bool has_loops, uint32_t worker_count) {
  const uint64_t count =
      std::clamp<uint64_t>(cost / runtime::kLeastTaskCost, has_loops ? kLeastTasksPerWorker * worker_count : 1,
                           kMaxTasksPerWorker * worker_count);
  // With three tasks for two workers, one of them would wait for a third of the time.
  return count > worker_count ? count - count % worker_count : count;
}

bool is_interrupted(runtime::ThreadContext& context) {
  return std::atomic_ref(context.interrupt).load(std::memory_order_relaxed) != 0;
}

}  // namespace

Dispatch::Dispatch(const Kernel& kernel, const Grid& grid, const spirv::Resources& resources, uint32_t worker_count)
    : code_(&kernel.code_for(resources)),
      resources_(&resources),
      grid_(grid),
      workgroup_count_(saturating_product(uint64_t{grid.count[0]} * grid.count[1], grid.count[2])) {
  const uint64_t subgroups = saturating_product(workgroup_count_, code_->plan.subgroups);
  code_->routine.expect_runs(subgroups);

  const CodeTraits& traits = code_->traits;
  const uint64_t cost = saturating_product(subgroups, traits.cost);
  workgroups_per_task_ = divide_up(workgroup_count_, wanted_task_count(cost, traits.has_loops, worker_count));
  tasks_ = {.count = static_cast<uint32_t>(divide_up(workgroup_count_, workgroups_per_task_)),
            .cost = traits.has_loops ? runtime::kUnknownCost : cost,
            .may_wait = code_->routine.program().yields};
  if (tasks_.may_wait) is_taken_ = std::vector<std::atomic<bool>>(tasks_.count);
}

// Runs one task and, while some of its workgroups wait, the workgroups that they may be waiting for.
class Dispatch::TaskRunner {
 public:
  TaskRunner(const Dispatch& dispatch, runtime::ThreadContext& context)
      : dispatch_(dispatch),
        plan_(dispatch.code_->plan),
        context_(context),
        workgroup_(*dispatch.code_, {.resources = dispatch.resources_, .workgroup_count = dispatch.grid_.count},
                   context),
        waiting_(context) {}

  bool run(uint32_t task) {
    if (!take(task)) return true;
    if (!dispatch_.code_->routine.is_compiled() && !start_and_measure_first()) return false;
    while (next_ != end_ || !waiting_.empty()) {
      if (!(waiting_.empty() ? start_workgroups(end_ - next_) : serve_waiting())) {
        waiting_.blame_oldest();
        return false;
      }
    }
    return true;
  }

 private:
  // False if another thread has taken it.
  bool take(uint32_t task) {
    task_ = task;
    if (!dispatch_.is_taken_.empty() && dispatch_.is_taken_[task].exchange(true, std::memory_order_relaxed)) {
      return false;
    }
    next_ = task * dispatch_.workgroups_per_task_;
    const uint64_t count = std::min(dispatch_.workgroups_per_task_, dispatch_.workgroup_count_ - next_);
    end_ = next_ + count;
    context_.counters[runtime::Counter::ComputeInvocations] += count * plan_.invocations;
    context_.counters[runtime::Counter::ComputeLanes] += count * plan_.subgroups * plan_.lanes;
    return true;
  }

  // Earlier tasks have their threads already.
  bool take_later_task() {
    while (task_ + 1 < dispatch_.tasks_.count) {
      if (take(task_ + 1)) return true;
    }
    return false;
  }

  // The interpreter's steps for one workgroup tell what the whole dispatch will cost, and so whether to compile now.
  bool start_and_measure_first() {
    const uint64_t steps_before = routine::Routine::steps_of_thread();
    if (!start_workgroups(1)) return false;
    const uint64_t steps = routine::Routine::steps_of_thread() - steps_before;
    dispatch_.code_->routine.expect_steps(saturating_product(steps, dispatch_.workgroup_count_ - next_));
    return true;
  }

  // Runs up to that many of the task's workgroups, but stops at the end of a row of the grid, or after one that yields.
  bool start_workgroups(uint64_t most) {
    const Grid& grid = dispatch_.grid_;
    const uint64_t row = next_ / grid.count[0];
    const auto column = static_cast<uint32_t>(next_ % grid.count[0]);
    const auto length = static_cast<uint32_t>(std::min<uint64_t>({grid.count[0] - column, end_ - next_, most}));
    const uint32_t first_x = grid.base[0] + column;
    std::array<uint32_t, 3> id = {first_x, grid.base[1] + static_cast<uint32_t>(row % grid.count[1]),
                                  grid.base[2] + static_cast<uint32_t>(row / grid.count[1])};
    const bool has_bands = plan_.subgroups_per_band != plan_.subgroups;
    const uint32_t per_call = plan_.runs_rows && (!has_bands || dispatch_.code_->traits.streams) ? length : 1;
    for (uint32_t left = length; left != 0; left -= per_call, id[0] += per_call) {
      const Status status = is_interrupted(context_) ? Status::Stopped : workgroup_.start(id, id[0] + per_call);
      if (status == Status::Stopped) return false;
      if (status == Status::Yielded) {
        next_ += workgroup_.x() + 1 - first_x;
        waiting_.add(workgroup_);
        return true;
      }
      context_.note_progress();
    }
    next_ += length;
    return true;
  }

  // Gives the waiting workgroups their turns. Each time that none of them ends, twice as many new ones are started as
  // the time before: few for a short wait, and without quadratic cost for a wait on the whole grid.
  bool serve_waiting() {
    // What they wait for may be a workgroup that faulted.
    if (context_.is_job_cancelled()) return false;
    const Status status = waiting_.run_turns();
    if (status != Status::Yielded) {
      batch_size_ = 1;
      return status == Status::Done;
    }
    for (uint64_t left = batch_size_; left != 0 && waiting_.has_room() && (next_ != end_ || take_later_task());) {
      const uint64_t first = next_;
      if (!start_workgroups(left)) return false;
      left -= next_ - first;
    }
    batch_size_ = std::min<uint64_t>(2 * batch_size_, WaitingWorkgroups::kMaxCount);
    return true;
  }

  const Dispatch& dispatch_;
  const WorkgroupPlan& plan_;
  runtime::ThreadContext& context_;
  Workgroup workgroup_;  // idle, for the next one to start in
  WaitingWorkgroups waiting_;
  uint32_t task_ = 0;  // the last that this thread took or tried to
  uint64_t next_ = 0;  // workgroups [next_, end_) are taken and have not started
  uint64_t end_ = 0;
  uint64_t batch_size_ = 1;
};

bool Dispatch::run_task(uint32_t task, runtime::ThreadContext& context) const {
  return TaskRunner(*this, context).run(task);
}

}  // namespace scoria::compute
