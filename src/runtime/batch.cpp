#include "runtime/batch.h"

#include <algorithm>
#include <iterator>

#include "base/assert.h"

namespace scoria::runtime {
namespace {

constexpr size_t kMaxEntries = 1024;
// Less work than this is done before a sleeping thread would have woken.
constexpr uint64_t kWakingCost = 8 * kLeastTaskCost;

uint64_t total_cost(uint64_t a, uint64_t b) { return a + std::min(b, kUnknownCost - a); }

}  // namespace

void Batch::add(const Tasks& tasks, const void* body, Invoke invoke) {
  SCORIA_ASSERT(job_ != nullptr);
  entries_.push_back({total_.count, phase_, job_, body, invoke});
  total_ = {total_.count + tasks.count, total_cost(total_.cost, tasks.cost), total_.may_wait || tasks.may_wait};
}

bool Batch::is_full() const {
  constexpr uint32_t kMaxTasks = 1U << 24;
  constexpr size_t kMaxBytes = size_t{1} << 20;
  return entries_.size() >= kMaxEntries || total_.count >= kMaxTasks || arena_.used_bytes() >= kMaxBytes;
}

void Batch::run_and_clear() {
  cost_since_pause_ = total_cost(cost_since_pause_, total_.cost);
  try {
    if (total_.cost >= 2 * kLeastTaskCost && cost_since_pause_ >= kWakingCost) {
      // With a range for each worker, a core gets the same part of a buffer as in the command before.
      workers_.parallel_for_jobs(
          total_.count, [this](uint32_t task, ThreadContext& context) { run_task(task, context); },
          total_.may_wait ? Partition::Shared : Partition::PerWorker);
    } else {
      workers_.parallel_for(1, [this](uint32_t, ThreadContext& context) {
        for (uint32_t task = 0; task < total_.count; ++task) run_task(task, context);
      });
    }
  } catch (...) {
    clear();
    throw;
  }
  clear();
}

void Batch::run_task(uint32_t task, ThreadContext& context) {
  const Entry& entry = *std::prev(std::ranges::upper_bound(entries_, task, {}, &Entry::first_task));
  try {
    const Unit unit(context, *entry.job, entry.phase);
    if (!unit.cancelled()) entry.invoke(entry.body, task - entry.first_task, context);
  } catch (...) {
    const Job* none = nullptr;
    failed_job_.compare_exchange_strong(none, entry.job);
    throw;
  }
}

void Batch::clear() noexcept {
  entries_.clear();
  total_ = {};
  arena_.reset();
}

}  // namespace scoria::runtime
