#pragma once

#include <atomic>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "base/debug_name.h"
#include "exec/engine.h"
#include "exec/submission.h"
#include "observe/loss_report.h"
#include "platform/os/change_signal.h"
#include "runtime/workers.h"

namespace scoria::exec {

class Runner;

struct QueueIdentity {
  uint32_t family = 0;
  uint32_t index = 0;
  DebugName name;
};

struct Checkpoints {
  observe::Checkpoint started;
  observe::Checkpoint finished;
};

// Executes submissions in order, on a thread of its own or on one that waits for them. Thread-safe.
class Queue {
 public:
  Queue(Engine& engine, QueueIdentity identity);
  // Cancels whatever has not finished.
  ~Queue();

  // Never waits for device work. If it throws, nothing was submitted and no semaphore has changed.
  void submit(std::list<Submission> submissions);
  // VK_SUCCESS or VK_ERROR_DEVICE_LOST.
  VkResult wait_idle();

  // Executes the next submission on the calling thread if the point depends on it and it can start at once.
  bool help_towards(const SyncPoint& point);

  runtime::Workers& workers() { return workers_; }
  // Only once the device is lost.
  Checkpoints checkpoints() const;

 private:
  bool leads_to(const SyncPoint& point) const;
  void serve();
  void execute_next(std::unique_lock<std::mutex> lock) noexcept;
  bool execute(Submission& submission) noexcept;

  Engine::Parts& engine_;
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
