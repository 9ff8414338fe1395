#pragma once

#include <atomic>
#include <memory>

namespace scoria::routine {

// Work for the compiler's threads, which exist only while there is some. They are the process's and not a device's:
// destroying a device or exiting never waits for them. A task must be owned by a shared_ptr, and is dropped if its
// owners release it before it starts. Thread-safe.
class BackgroundTask : public std::enable_shared_from_this<BackgroundTask> {
 public:
  virtual ~BackgroundTask() = default;

  // Only the first call has an effect. If there is no thread or memory for it, the task is given up.
  void start() noexcept;
  // Starts it ahead of the tasks that nobody waits for, and sleeps until it has run or been given up.
  void finish() noexcept;

  bool is_started() const { return stage_.load(std::memory_order_acquire) != Stage::Idle; }
  bool is_finished() const { return stage_.load(std::memory_order_acquire) == Stage::Finished; }

 private:
  friend class BackgroundThreads;
  enum class Stage { Idle, Queued, Running, Finished };

  virtual void run() noexcept = 0;

  std::atomic<Stage> stage_ = Stage::Idle;
};

}  // namespace scoria::routine
