#pragma once

#include <cstdint>
#include <memory>
#include <mutex>

#include "base/function_ref.h"

namespace scoria::runtime {

// How the indices of a loop are shared among the workers.
enum class Partition : uint8_t {
  // All workers take the next index from one counter, so indices start in ascending order.
  Shared,
  // Each worker ascends a range of its own, and then helps with the others. Data that the previous loop also
  // used stays in its core's cache, and no core prefetches what another is writing.
  PerWorker,
};

// The threads of one device. They start with the first work that can use them, and sleep when there is none.
class Scheduler {
 public:
  // With 0, as many as os::usable_cores().
  explicit Scheduler(uint32_t worker_count);
  ~Scheduler();

  uint32_t worker_count() const { return worker_count_; }

  // Whether the application's threads may call parallel_for. Not if it uses oneTBB itself: a thread that has once
  // called oneTBB keeps it running until the thread ends, which makes tbb::finalize fail and fixes the stack size.
  bool accepts_host_threads() const { return accepts_host_threads_; }

  // Calls body(index, worker) for each index below `count`, and returns when all calls have. Starting an index
  // costs one atomic. `worker` is below worker_count(), and within one parallel_for no
  // two running calls have the same. The caller takes part as worker 0; a count of 1 involves no other thread.
  // If a call throws, no more are started and the exception reaches the caller. Thread-safe.
  void parallel_for(uint32_t count, FunctionRef<void(uint32_t index, uint32_t worker)> body,
                    Partition partition = Partition::Shared);

 private:
  class Pool;

  // Null if the process began to exit before there was one.
  Pool* pool();

  uint32_t worker_count_;
  bool accepts_host_threads_;
  std::mutex pool_mutex_;
  std::unique_ptr<Pool> pool_;
};

}  // namespace scoria::runtime
