#include "runtime/scheduler.h"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <deque>
#include <exception>
#include <thread>
#include <vector>

#include "base/log.h"
#include "platform/os/affinity.h"
#include "platform/os/library.h"
#include "platform/os/process.h"
#include "platform/os/system_limits.h"
#include "platform/os/thread.h"
#include "runtime/team.h"

namespace scoria::runtime {
namespace {

// How many threads can be in parallel_for with the workers' help at once. Any further caller runs its loop alone, since
// entering a full arena would make it wait for another caller's loop.
constexpr uint32_t kMaxCallers = 12;

// exit() destroys oneTBB's static objects, and making an arena after that aborts. A busy device or a later exit handler
// may still want one. This object is made after oneTBB's, and so destroyed before them.
struct ExitWatch {
  ExitWatch() noexcept;
  ~ExitWatch() {
    const std::lock_guard lock(mutex);
    has_exited = true;
  }

  static inline constinit std::mutex mutex;
  static inline constinit bool has_exited = false;
} exit_watch;

ExitWatch::ExitWatch() noexcept {
  os::call_around_fork([] { mutex.lock(); }, [] { mutex.unlock(); });
}

}  // namespace

// Every slot of the arena is reserved for threads that enter it themselves. TBB's own workers belong to the whole
// process: the host may have capped them, and they could not be joined when the device is destroyed.
class Scheduler::Pool {
 public:
  explicit Pool(uint32_t thread_count)
      : arena_(static_cast<int>(thread_count + kMaxCallers), thread_count + kMaxCallers) {
    arena_.initialize();
    while (teams_.size() < kMaxCallers) teams_.emplace_back(thread_count + 1);
    keep_alive_tasks_.reserve(thread_count);
    threads_.reserve(thread_count);
    try {
      const os::CpuSet cpus = os::driver_cpus();
      while (threads_.size() < thread_count) {
        threads_.push_back(os::start_thread("scoria-worker", cpus, [this] { run_tasks(); }));
      }
    } catch (const std::bad_alloc&) {
      log(LogLevel::Warn, "could start only %zu of %u worker threads", threads_.size(), thread_count);
    }
  }

  ~Pool() {
    arena_.execute([this] { helpers_.wait(); });
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
      keep_alive_tasks_.clear();
    }
    for (std::thread& thread : threads_) thread.join();
  }

  void run(Loop& loop, uint32_t worker_count) {
    for (Team& team : teams_) {
      if (!team.try_acquire()) continue;
      team.run(loop, worker_count, [&](uint32_t worker) { return recruit(team, worker); });
      return team.release();
    }
    loop.work(0);
  }

 private:
  bool recruit(Team& team, uint32_t worker) noexcept {
    try {
      arena_.execute([&] { helpers_.run([&team, worker] { team.help(worker); }); });
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }

  // In oneTBB, a thread that waits for a task group runs the arena's other tasks meanwhile, and sleeps when there are
  // none. So a worker waits for a group whose one task is never started, until the destructor discards that task.
  void run_tasks() noexcept {
    try {
      arena_.execute([this] {
        tbb::task_group group;
        {
          const std::lock_guard lock(mutex_);
          if (!closing_) keep_alive_tasks_.push_back(group.defer([] {}));
        }
        group.wait();
      });
    } catch (const std::exception& error) {
      log(LogLevel::Warn, "a worker thread has given up: %s", error.what());
    }
  }

  tbb::task_arena arena_;
  std::deque<Team> teams_;
  tbb::task_group_context apart_from_host_{tbb::task_group_context::isolated};
  tbb::task_group helpers_{apart_from_host_};
  std::mutex mutex_;
  bool closing_ = false;
  std::vector<tbb::task_handle> keep_alive_tasks_;
  std::vector<std::thread> threads_;
};

Scheduler::Scheduler(uint32_t worker_count)
    : worker_count_(worker_count != 0 ? worker_count : os::usable_cores()),
      accepts_host_threads_(worker_count_ == 1 || !os::host_links_to("libtbb.so")) {
  os::log_unused_cpus();
}

Scheduler::~Scheduler() {
  if (pool_ == nullptr) return;
  // Closing the pool calls oneTBB too, which would then keep running for as long as the host's thread does.
  try {
    os::start_thread("scoria-worker", [this] { pool_.reset(); }).join();
  } catch (const std::bad_alloc&) {
    pool_.reset();
  }
}

Scheduler::Pool* Scheduler::pool() {
  const std::lock_guard lock(pool_mutex_);
  if (pool_ == nullptr) {
    const std::lock_guard exit_lock(ExitWatch::mutex);
    if (!ExitWatch::has_exited) pool_ = std::make_unique<Pool>(worker_count_ - 1);
  }
  return pool_.get();
}

void Scheduler::parallel_for(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> body, Partition partition) {
  Pool* const helpers = count > 1 && worker_count_ > 1 ? pool() : nullptr;
  if (helpers == nullptr) {
    for (uint32_t index = 0; index < count; ++index) body(index, 0);
    return;
  }
  const uint32_t workers = std::min(count, worker_count_);
  Loop loop(count, partition == Partition::PerWorker ? workers : 1, body);
  helpers->run(loop, workers);
  loop.rethrow_failure();
}

}  // namespace scoria::runtime
