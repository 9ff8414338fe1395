#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace scoria::runtime {

// Notices a thread that does nothing but ask whether some work is done. That costs a GPU nothing, but here it takes a
// core from the work itself, so such a poll had better wait a little. Thread-safe.
class PollBackoff {
 public:
  // A thread that stays away for longer has other things to do.
  static constexpr uint64_t kMaxGapNs = 50'000;
  static constexpr uint64_t kLeastSpinNs = 200'000;
  static constexpr uint64_t kMaxWaitNs = 1'000'000;

  // For a poll that has found the work unfinished: how long it may wait for it.
  uint64_t begin_poll(uint64_t now_ns) {
    if (now_ns - last_end_ns_.exchange(now_ns, std::memory_order_relaxed) > kMaxGapNs) {
      spin_start_ns_.store(now_ns, std::memory_order_relaxed);
    }
    const uint64_t spun_ns = now_ns - std::min(now_ns, spin_start_ns_.load(std::memory_order_relaxed));
    return spun_ns < kLeastSpinNs ? 0 : std::min(spun_ns, kMaxWaitNs);
  }

  // After a wait in vain, which is no gap between polls.
  void end_wait(uint64_t now_ns) { last_end_ns_.store(now_ns, std::memory_order_relaxed); }

 private:
  std::atomic<uint64_t> last_end_ns_ = 0;
  std::atomic<uint64_t> spin_start_ns_ = 0;
};

}  // namespace scoria::runtime
