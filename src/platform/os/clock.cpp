#include "platform/os/clock.h"

#include <pthread.h>

#include <ctime>

namespace scoria::os {
namespace {

static_assert(static_cast<clockid_t>(Clock::Monotonic) == CLOCK_MONOTONIC);
static_assert(static_cast<clockid_t>(Clock::ThreadCpu) == CLOCK_THREAD_CPUTIME_ID);
static_assert(static_cast<clockid_t>(Clock::MonotonicRaw) == CLOCK_MONOTONIC_RAW);

uint64_t to_ns(const timespec& time) {
  return static_cast<uint64_t>(time.tv_sec) * kNsPerSecond + static_cast<uint64_t>(time.tv_nsec);
}

}  // namespace

Clock cpu_clock_of_this_thread() {
  clockid_t clock = 0;
  pthread_getcpuclockid(pthread_self(), &clock);
  return static_cast<Clock>(clock);
}

uint64_t read_clock_ns(Clock clock) {
  timespec time{};
  clock_gettime(static_cast<clockid_t>(clock), &time);
  return to_ns(time);
}

uint64_t clock_resolution_ns(Clock clock) {
  timespec resolution{};
  clock_getres(static_cast<clockid_t>(clock), &resolution);
  return to_ns(resolution);
}

}  // namespace scoria::os
