#include "runtime/scheduler.h"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

#include "base/log.h"
#include "platform/os/affinity.h"
#include "platform/os/library.h"
#include "platform/os/system_limits.h"
#include "platform/os/thread.h"

// These exist only in a process that runs under ThreadSanitizer, which cannot see oneTBB's own synchronisation.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" [[gnu::weak, gnu::visibility("default")]] void __tsan_acquire(void* address);
extern "C" [[gnu::weak, gnu::visibility("default")]] void __tsan_release(void* address);
// NOLINTEND(bugprone-reserved-identifier)

namespace scoria::runtime {
namespace {

void tell_sanitizer(void (*annotation)(void*), void* address) {
  if (annotation != nullptr) annotation(address);
}

// How many threads can be in parallel_for with the workers' help at once. Any further caller runs its loop alone, since
// entering a full arena would make it wait for another caller's loop.
constexpr uint32_t kMaxCallers = 12;

// Counts a thread among the callers while it exists.
struct Caller {
  explicit Caller(std::atomic<uint32_t>& callers) : count(callers), ordinal(callers++) {}
  ~Caller() { --count; }

  std::atomic<uint32_t>& count;
  const uint32_t ordinal;
};

// The indices of one parallel_for, which its workers take one at a time.
class Loop {
 public:
  Loop(uint32_t count, uint32_t range_count, FunctionRef<void(uint32_t, uint32_t)> body)
      : count_(count), range_count_(std::min(range_count, kMaxRanges)), body_(body) {
    for (uint32_t range = 0; range < range_count_; ++range) taken_from(range) = 0;
    tell_sanitizer(__tsan_release, &body_);
  }

  void work(uint32_t worker) noexcept {
    tell_sanitizer(__tsan_acquire, &body_);
    const os::FloatMode float_mode;
    try {
      for (uint32_t turn = 0; turn < range_count_; ++turn) work_on_range((worker + turn) % range_count_, worker);
    } catch (...) {
      for (uint32_t range = 0; range < range_count_; ++range) taken_from(range) = count_;
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
    tell_sanitizer(__tsan_release, &failure_);
  }

  // Once all workers have returned.
  void finish() {
    tell_sanitizer(__tsan_acquire, &failure_);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  static constexpr uint32_t kMaxRanges = 64;

  // Not a std::atomic, whose constructor would make every loop write the cache lines of all ranges.
  struct alignas(64) Range {
    uint64_t taken;
  };

  std::atomic_ref<uint64_t> taken_from(uint32_t range) { return std::atomic_ref(ranges_[range].taken); }

  void work_on_range(uint32_t range, uint32_t worker) {
    const uint64_t first = uint64_t{count_} * range / range_count_;
    const uint64_t end = uint64_t{count_} * (range + 1) / range_count_;
    const std::atomic_ref<uint64_t> taken = taken_from(range);
    for (uint64_t index = first + taken++; index < end; index = first + taken++) {
      body_(static_cast<uint32_t>(index), worker);
    }
  }

  uint32_t count_;
  uint32_t range_count_;
  FunctionRef<void(uint32_t, uint32_t)> body_;
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;
  std::array<Range, kMaxRanges> ranges_;
};

}  // namespace

// Every slot of the arena is reserved for threads that enter it themselves. TBB's own workers belong to the whole
// process: the host may have capped them, and they could not be joined when the device is destroyed.
class Scheduler::Pool {
 public:
  explicit Pool(uint32_t thread_count)
      : arena_(static_cast<int>(thread_count + kMaxCallers), thread_count + kMaxCallers) {
    arena_.initialize();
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
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
      keep_alive_tasks_.clear();
    }
    for (std::thread& thread : threads_) thread.join();
  }

  void run(Loop& loop, uint32_t worker_count) {
    const Caller caller(callers_);
    if (caller.ordinal >= kMaxCallers) return loop.work(0);
    arena_.execute([&] {
      // Without isolation, a caller that waits for its last tasks could be caught up in another queue's long job.
      tbb::this_task_arena::isolate([&] {
        tbb::task_group_context apart_from_host(tbb::task_group_context::isolated);
        tbb::task_group group(apart_from_host);
        for (uint32_t worker = 1; worker < worker_count; ++worker) group.run([&loop, worker] { loop.work(worker); });
        loop.work(0);
        group.wait();
      });
    });
  }

 private:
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
  std::atomic<uint32_t> callers_ = 0;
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

Scheduler::Pool& Scheduler::pool() {
  const std::lock_guard lock(pool_mutex_);
  if (pool_ == nullptr) pool_ = std::make_unique<Pool>(worker_count_ - 1);
  return *pool_;
}

void Scheduler::parallel_for(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> body, Partition partition) {
  if (count <= 1 || worker_count_ == 1) {
    for (uint32_t index = 0; index < count; ++index) body(index, 0);
    return;
  }
  const uint32_t workers = std::min(count, worker_count_);
  Loop loop(count, partition == Partition::PerWorker ? workers : 1, body);
  pool().run(loop, workers);
  loop.finish();
}

}  // namespace scoria::runtime
