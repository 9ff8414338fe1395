#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <exception>
#include <vector>

#include "base/function_ref.h"
#include "platform/os/change_signal.h"

namespace scoria::runtime {

// The indices of one parallel_for, which its workers take one at a time.
class Loop {
 public:
  Loop(uint32_t count, uint32_t range_count, FunctionRef<void(uint32_t index, uint32_t worker)> body);

  // Returns once every index has been taken.
  void work(uint32_t worker) noexcept;
  // Call once all workers have returned.
  void rethrow_failure() const;

 private:
  static constexpr uint32_t kMaxRanges = 64;

  // Not a std::atomic, whose constructor would make every loop write the cache lines of all ranges.
  struct alignas(64) Range {
    uint64_t taken;
  };

  std::atomic_ref<uint64_t> taken_from(uint32_t range) { return std::atomic_ref(ranges_[range].taken); }
  void work_on_range(uint32_t range, uint32_t worker);

  uint32_t count_;
  uint32_t range_count_;
  FunctionRef<void(uint32_t, uint32_t)> body_;
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;
  std::array<Range, kMaxRanges> ranges_;
};

// One caller of parallel_for, who is worker 0, and the threads that help it. A helper stays for a moment after a loop
// and keeps its number. So a run of short loops costs each only a few cache misses, and finds its data in the same
// cores as before.
class alignas(64) Team {
 public:
  explicit Team(uint32_t worker_count) : has_helper_(worker_count) {}

  // Between these two, the team has one caller.
  bool try_acquire() { return !is_acquired_.exchange(true, std::memory_order_acquire); }
  void release() { is_acquired_.store(false, std::memory_order_release); }

  // Runs the loop on up to that many workers, and waits only for those that have joined it. For each worker that has
  // no thread, recruit(worker) must have one call help(worker), now or later, or else give false.
  void run(Loop& loop, uint32_t worker_count, FunctionRef<bool(uint32_t worker)> recruit) noexcept;
  // Returns once no loop has needed the worker for a while.
  void help(uint32_t worker) noexcept;

 private:
  struct alignas(8) State {
    uint32_t serial;        // of the loop
    uint16_t worker_count;  // 0 once no helper may join it
    uint16_t joined;        // how many are in it

    bool wants(uint32_t worker, uint32_t last_serial) const { return worker < worker_count && serial != last_serial; }
  };

  template <typename Change>
  bool update_state(const Change& change);

  std::atomic<State> state_{State{}};
  Loop* loop_ = nullptr;
  os::ChangeSignal departures_;
  alignas(64) std::atomic<bool> is_acquired_ = false;
  std::vector<std::atomic<bool>> has_helper_;
};

}  // namespace scoria::runtime
