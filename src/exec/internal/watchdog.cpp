#include "exec/internal/watchdog.h"

#include <algorithm>
#include <utility>

#include "platform/os/clock.h"
#include "platform/os/thread.h"

namespace scoria::exec {
namespace {

// Often enough to measure the short timeouts that follow a hang (runtime/workers.cpp).
constexpr uint64_t kChecksPerTimeout = 512;
constexpr uint64_t kShortestPeriodNs = os::kNsPerMs / 4;
constexpr uint64_t kLongestPeriodNs = 500 * os::kNsPerMs;

}  // namespace

Watchdog::Watchdog(uint64_t timeout_ms, std::function<void()> check)
    : timeout_ms_(timeout_ms), check_(std::move(check)) {}

Watchdog::~Watchdog() {
  closing_ = true;
  changes_.notify();
  if (thread_.joinable()) thread_.join();
}

void Watchdog::start() {
  const std::lock_guard lock(start_mutex_);
  if (timeout_ms_ != 0 && !thread_.joinable()) thread_ = os::start_thread("scoria-watchdog", [this] { thread_main(); });
}

void Watchdog::enter() noexcept {
  ++busy_;
  // Only a dormant watchdog is woken, so a stream of small submissions wakes it once a period, and not for each.
  if (dormant_ && dormant_.exchange(false)) changes_.notify();
}

void Watchdog::thread_main() {
  const uint64_t period_ns =
      std::clamp(timeout_ms_ * (os::kNsPerMs / kChecksPerTimeout), kShortestPeriodNs, kLongestPeriodNs);
  while (!changes_.wait([&] { return closing_.load(); }, os::Deadline::after(period_ns))) {
    check_();
    dormant_ = true;
    changes_.wait([&] { return closing_ || busy_ != 0 || !dormant_; });
    dormant_ = false;
  }
}

}  // namespace scoria::exec
