#pragma once

#include <atomic>
#include <cstdint>

#include "base/function_ref.h"

namespace scoria::os {

// A time on Clock::Monotonic.
struct Deadline {
  uint64_t time_ns = UINT64_MAX;

  static Deadline never() { return {}; }
  static Deadline after(uint64_t timeout_ns);
  bool has_passed() const;
};

// Polls, and never sleeps. False if the deadline came first.
bool spin_until(FunctionRef<bool()> condition, Deadline deadline);

// Lets threads wait for a condition on atomics that others change. It holds no pointer, so it also works in memory
// that processes share.
class ChangeSignal {
 public:
  // Call after each change. Makes no system call unless a thread is asleep.
  void notify() noexcept;

  // False if the deadline came first. Polls for `spin_ns` before it sleeps, as waking up costs more than small work.
  bool wait(FunctionRef<bool()> condition, Deadline deadline = Deadline::never(), uint64_t spin_ns = 0);

 private:
  std::atomic<uint32_t> changes_ = 0;
  std::atomic<uint32_t> sleepers_ = 0;
};

}  // namespace scoria::os
