#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/arena.h"
#include "runtime/workers.h"

namespace scoria::runtime {

// Costs are in simple vector instructions, of which a core does about eight in a nanosecond. A task of less than this
// is not worth handing to another core.
inline constexpr uint64_t kLeastTaskCost = 16'000;
inline constexpr uint64_t kUnknownCost = UINT64_MAX;

// How the work of a command is cut up.
struct Tasks {
  uint32_t count = 0;
  uint64_t cost = 0;      // of them all
  bool may_wait = false;  // for each other, so they must start in ascending order
};

// The dispatches and transfers of a queue that no barrier separates. Their tasks are collected, and then run as one
// parallel loop. For the queue's thread only.
class Batch {
 public:
  explicit Batch(Workers& workers) : workers_(workers) {}

  // Says that the other threads may have gone to sleep, as at the start of a submission.
  void note_pause() { cost_since_pause_ = 0; }
  // Later tasks belong to this job, which must outlive them.
  void begin_job(const Job& job, Phase phase) {
    job_ = &job;
    phase_ = phase;
  }

  // Makes an object for tasks to use, which lasts until they have run.
  template <typename T, typename... Arguments>
  T& make(Arguments&&... arguments) {
    return *arena_.make<T>(std::forward<Arguments>(arguments)...);
  }

  // finish() will call body(task, context) for each task, inside a Unit. What `body` refers to must last until then.
  template <typename Body>
  void add(const Tasks& tasks, Body body) {
    if (tasks.count == 0) return;
    add(tasks, &make<Body>(std::move(body)), [](const void* kept, uint32_t task, ThreadContext& context) {
      (*static_cast<const Body*>(kept))(task, context);
    });
  }

  // Whether it is long enough that to collect more would only take memory.
  bool is_full() const;
  // Runs all tasks that no fault has cancelled. If one throws, so does this, and the rest may be dropped.
  void finish() {
    if (!entries_.empty()) run_and_clear();
  }
  // The job whose task threw, if any has.
  const Job* failed_job() const { return failed_job_; }

 private:
  using Invoke = void (*)(const void* body, uint32_t task, ThreadContext& context);

  struct Entry {
    uint32_t first_task;
    Phase phase;
    const Job* job;
    const void* body;
    Invoke invoke;
  };

  void add(const Tasks& tasks, const void* body, Invoke invoke);
  void run_and_clear();
  void run_task(uint32_t task, ThreadContext& context);
  void clear() noexcept;

  Workers& workers_;
  std::vector<Entry> entries_;
  Tasks total_;
  uint64_t cost_since_pause_ = 0;
  const Job* job_ = nullptr;
  Phase phase_ = Phase::Compute;
  std::atomic<const Job*> failed_job_ = nullptr;
  Arena arena_;
};

}  // namespace scoria::runtime
