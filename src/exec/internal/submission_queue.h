#pragma once

#include <atomic>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <thread>

#include "exec/internal/device_state.h"
#include "exec/queue.h"
#include "platform/os/change_signal.h"
#include "rays/structure_finder.h"
#include "runtime/workers.h"

namespace scoria::exec {

class Runner;

// The implementation of Queue: it holds the pending submissions, and decides which thread runs the next one. That is
// the queue's own thread, or one that would otherwise sleep until the submission has finished.
class SubmissionQueue final : public Queue {
 public:
  SubmissionQueue(DeviceState& device, const rays::LiveTables& tables, QueueIdentity identity);
  ~SubmissionQueue() override;

  void submit(std::list<Submission> submissions) override;
  VkResult wait_idle() override;
  bool is_idle() override;
  Checkpoints checkpoints() const override;

  // Runs the next submission on the calling thread, if the point depends on it and it can start at once.
  bool try_run_next_for(const SyncPoint& point);

  runtime::Workers& workers() { return workers_; }

 private:
  bool will_signal_soon(const SyncPoint& point) const;
  void thread_main();
  void run_next(std::unique_lock<std::mutex> lock) noexcept;
  bool wait_and_run(Submission& submission) noexcept;

  DeviceState& device_;
  runtime::Workers workers_;
  std::unique_ptr<Runner> runner_;

  std::mutex mutex_;
  std::list<Submission> pending_;
  bool executing_ = false;
  uint64_t submitted_count_ = 0;
  std::shared_ptr<Timeline> finished_count_;
  std::thread thread_;

  // What the queue's thread polls, on a cache line of its own.
  alignas(64) std::atomic<bool> can_start_ = false;  // something is pending, and no thread is executing
  std::atomic<bool> closing_ = false;
  os::ChangeSignal changes_;
};

}  // namespace scoria::exec
