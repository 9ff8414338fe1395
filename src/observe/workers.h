#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "base/scheduler.h"
#include "observe/thread_context.h"

namespace scoria::observe {

struct JobFault {
  Job job;
  ShaderFault fault;
};

// The scheduler as one queue sees it, with a context for each worker. All device work runs through it.
class Workers {
 public:
  Workers(Scheduler& scheduler, const AllocationTable& allocations);
  ~Workers();

  uint32_t count() const { return static_cast<uint32_t>(contexts_.size()); }

  // The context of the thread that executes the queue, for work too small to share. It is worker 0.
  ThreadContext& own_context() { return *contexts_.front(); }

  // As Scheduler::parallel_for. Calls do not nest.
  void parallel_for(uint32_t count, FunctionRef<void(uint32_t index, ThreadContext& context)> body);

  // Whether a fault has cancelled the job: long loops outside units should give up then.
  bool cancelled(const Job& job) const { return job.index >= cancelled_from_.load(std::memory_order_relaxed); }

  // The rest is for the executor and the watchdog.

  // Adds what the contexts have counted to the totals of their jobs, and forgets the jobs. No work may be running.
  void settle();
  // The fault of the lowest job.
  std::optional<JobFault> fault() const;

 private:
  friend class ThreadContext;

  Scheduler& scheduler_;
  const AllocationTable& allocations_;
  std::vector<std::unique_ptr<ThreadContext>> contexts_;
  std::atomic<uint64_t> cancelled_from_{UINT64_MAX};
};

}  // namespace scoria::observe
