#include "platform/os/change_signal.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <ctime>

#include "platform/os/clock.h"
#include "platform/os/processor.h"

namespace scoria::os {
namespace {

constexpr int kPollsPerYield = 64;

void sleep_while_equal(std::atomic<uint32_t>& word, uint32_t value, Deadline deadline) {
  const timespec until{static_cast<time_t>(deadline.time_ns / kNsPerSecond),
                       static_cast<long>(deadline.time_ns % kNsPerSecond)};
  syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, value, deadline.time_ns != UINT64_MAX ? &until : nullptr, nullptr,
          FUTEX_BITSET_MATCH_ANY);
}

}  // namespace

Deadline Deadline::after(uint64_t timeout_ns) {
  const uint64_t now_ns = read_clock_ns(Clock::Monotonic);
  return {now_ns + std::min(timeout_ns, UINT64_MAX - now_ns)};
}

bool Deadline::has_passed() const { return time_ns != UINT64_MAX && read_clock_ns(Clock::Monotonic) >= time_ns; }

bool spin_until(FunctionRef<bool()> condition, Deadline deadline) {
  while (!deadline.has_passed()) {
    for (int poll = 0; poll < kPollsPerYield; ++poll) {
      spin_pause();
      if (condition()) return true;
    }
    // The thread being waited for may need this very core.
    sched_yield();
  }
  return false;
}

void ChangeSignal::notify() noexcept {
  ++changes_;
  if (sleepers_ != 0) syscall(SYS_futex, &changes_, FUTEX_WAKE, INT_MAX, nullptr, nullptr, 0);
}

bool ChangeSignal::wait(FunctionRef<bool()> condition, Deadline deadline, uint64_t spin_ns) {
  if (condition()) return true;
  if (spin_ns != 0 && spin_until(condition, {std::min(deadline.time_ns, Deadline::after(spin_ns).time_ns)}))
    return true;
  for (;;) {
    const uint32_t seen = changes_;
    if (condition()) return true;
    if (deadline.has_passed()) return false;
    ++sleepers_;
    sleep_while_equal(changes_, seen, deadline);
    --sleepers_;
  }
}

}  // namespace scoria::os
