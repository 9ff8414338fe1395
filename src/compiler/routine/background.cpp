#include "compiler/routine/background.h"

#include <algorithm>
#include <condition_variable>
#include <list>
#include <mutex>
#include <new>

#include "base/log.h"
#include "base/settings.h"
#include "platform/os/log_scope.h"
#include "platform/os/process.h"
#include "platform/os/system_limits.h"
#include "platform/os/thread.h"

namespace scoria::routine {

class BackgroundThreads {
  using Stage = BackgroundTask::Stage;

 public:
  // Never destroyed, as its threads may outlast main().
  static BackgroundThreads& instance() {
    alignas(BackgroundThreads) static std::byte storage[sizeof(BackgroundThreads)];
    static auto* const threads = new (storage) BackgroundThreads();
    return *threads;
  }

  void start(BackgroundTask& task) {
    const std::lock_guard lock(mutex_);
    if (task.stage_ == Stage::Idle) enqueue(task);
  }

  void finish(BackgroundTask& task) {
    std::unique_lock lock(mutex_);
    if (task.stage_ == Stage::Idle) enqueue(task);
    const auto queued = std::ranges::find(queue_, &task, &Entry::address);
    if (queued != queue_.end()) queue_.splice(queue_.begin(), queue_, queued);
    changed_.wait(lock, [&] { return task.stage_ == Stage::Finished; });
  }

 private:
  // Each thread costs LLVM's working memory, and few routines are wanted at once.
  static constexpr uint32_t kMaxThreads = 4;

  struct Entry {
    const BackgroundTask* address;
    std::weak_ptr<BackgroundTask> task;
    std::shared_ptr<LogListener> listener;  // of whoever started it, as the threads serve all instances
  };

  // A fork waits until nothing is being compiled: the child would inherit the locks of a running compile, but not the
  // thread that releases them.
  BackgroundThreads() {
    os::call_around_fork([] { instance().lock_when_idle(); }, [] { instance().mutex_.unlock(); });
  }

  void lock_when_idle() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return thread_count_ == 0; });
    lock.release();
  }

  void enqueue(BackgroundTask& task) {
    try {
      if (most_threads_ == 0) {
        most_threads_ = std::min(settings().threads != 0 ? settings().threads : os::usable_cores(), kMaxThreads);
      }
      queue_.remove_if([](const Entry& entry) { return entry.task.expired(); });
      queue_.push_back({&task, task.weak_from_this(), os::log_listener_for_other_threads()});
      task.stage_ = Stage::Queued;
      if (thread_count_ == most_threads_) return;
      os::start_thread("scoria-compile", [this] { work(); }).detach();
      ++thread_count_;
    } catch (const std::bad_alloc&) {
      if (task.stage_ == Stage::Queued && thread_count_ != 0) return;
      if (task.stage_ == Stage::Queued) queue_.pop_back();
      task.stage_ = Stage::Finished;
      log(LogLevel::Warn, LogTopic::Performance, "no thread for the compiler: a routine stays in the interpreter");
    }
  }

  void work() {
    std::unique_lock lock(mutex_);
    while (!queue_.empty()) {
      const std::shared_ptr<BackgroundTask> task = queue_.front().task.lock();
      const std::shared_ptr<LogListener> listener = std::move(queue_.front().listener);
      const os::LogScope log_scope(listener.get());
      queue_.pop_front();
      if (!task) continue;
      task->stage_ = Stage::Running;
      lock.unlock();
      task->run();
      lock.lock();
      task->stage_ = Stage::Finished;
      changed_.notify_all();
    }
    --thread_count_;
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Entry> queue_;
  uint32_t thread_count_ = 0;
  uint32_t most_threads_ = 0;
};

void BackgroundTask::start() noexcept {
  if (!is_started()) BackgroundThreads::instance().start(*this);
}

void BackgroundTask::finish() noexcept {
  if (!is_finished()) BackgroundThreads::instance().finish(*this);
}

}  // namespace scoria::routine
