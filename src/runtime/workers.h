#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "runtime/scheduler.h"
#include "runtime/thread_context.h"

namespace scoria::runtime {

struct JobFault {
  const Job* job = nullptr;
  Phase phase = Phase::Compute;
  ShaderFault fault;
};

// Told how the items of each parallel loop were shared among the workers.
class LoopObserver {
 public:
  virtual ~LoopObserver() = default;

  // On the worker's own thread.
  virtual void item_ended(uint32_t worker, uint64_t start_ns) = 0;
  virtual void loop_ended() = 0;
  // Must not throw.
  virtual void submission_ended() {}
};

// The scheduler as one queue sees it, with a context for each worker. All device work runs through it.
class Workers {
 public:
  Workers(Scheduler& scheduler, const AllocationTable& allocations, std::unique_ptr<LoopObserver> observer = nullptr);
  ~Workers();

  uint32_t count() const { return static_cast<uint32_t>(contexts_.size()); }

  // The context of the thread that executes the queue, for work too small to share. It is worker 0.
  ThreadContext& own_context() { return *contexts_.front(); }

  // As Scheduler::parallel_for. Calls do not nest.
  void parallel_for(uint32_t count, FunctionRef<void(uint32_t index, ThreadContext& context)> body,
                    Partition partition = Partition::Shared);
  // The same, for indices whose jobs ascend. Worker 0 then meets the first hang first, so none is searched for.
  void parallel_for_jobs(uint32_t count, FunctionRef<void(uint32_t index, ThreadContext& context)> body,
                         Partition partition);

  // Whether a fault has cancelled the job: long loops outside units should give up then.
  bool cancelled(const Job& job) const { return job.index >= cancelled_from_.load(std::memory_order_relaxed); }

  // The rest is for the executor and the watchdog.

  // Makes the calling thread the one that executes the queue.
  void adopt_thread() { own_context().bind_to_thread(next_order_); }
  void end_submission() {
    if (observer_ != nullptr) observer_->submission_ended();
  }
  ThreadContext& context(uint32_t worker) { return *contexts_[worker]; }
  void set_image_access_function(HostFunction run_image_access);
  void set_matrix_kernels(const MatrixKernels& kernels);
  // Adds what the contexts have counted to the totals of their jobs. No work may be running.
  void settle();

  bool any_cancelled() const { return cancelled_from_.load(std::memory_order_relaxed) != UINT64_MAX; }
  // The fault that one thread working alone would have met first. Any thread may call these two.
  std::optional<JobFault> fault() const;
  void cancel_all();
  // Interrupts units that have used that much CPU time without progress, as far as earlier calls have seen. Once one
  // has hung, those of earlier draws get less, so that they add under a third of the timeout in all. One thread only.
  void interrupt_overdue_units(uint64_t timeout_ns);

 private:
  friend class ThreadContext;

  bool cancels(uint64_t job_index, uint64_t order) const {
    return job_index >= cancelled_from_ && (job_index > cancelled_from_ || order >= cancelled_from_order_);
  }
  template <typename RunLoop>
  void run_on_contexts(uint32_t count, FunctionRef<void(uint32_t, ThreadContext&)> body, const RunLoop& run_loop);
  void run_tiles(uint32_t count, FunctionRef<void(uint32_t index, uint32_t worker)> body);
  void report(const JobFault& fault, uint64_t order) noexcept;
  void cancel_from(uint64_t job_index, uint64_t order);

  Scheduler& scheduler_;
  const AllocationTable& allocations_;
  std::unique_ptr<LoopObserver> observer_;
  std::vector<std::unique_ptr<ThreadContext>> contexts_;
  // In a cache line of its own, as each loop writes it and the workers read the rest.
  alignas(64) uint64_t next_order_ = 0;

  alignas(64) mutable std::mutex fault_mutex_;
  std::optional<JobFault> fault_;
  std::atomic<uint64_t> cancelled_from_ = UINT64_MAX;
  std::atomic<uint64_t> cancelled_from_order_ = 0;
  std::atomic<bool> has_hung_ = false;
  uint32_t short_timeouts_ = 0;  // how many have run out; only the watchdog uses it
};

}  // namespace scoria::runtime
