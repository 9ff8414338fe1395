#pragma once

#include <cstdint>

namespace scoria::os {

inline constexpr uint64_t kNsPerMs = 1'000'000;
inline constexpr uint64_t kNsPerSecond = 1'000'000'000;

// The values are the system's clock ids. cpu_clock_of_this_thread() gives others.
enum class Clock : int32_t {
  Monotonic = 1,
  ThreadCpu = 3,  // the CPU time of whichever thread reads it
  MonotonicRaw = 4,
};

// A clock through which any thread can read the CPU time of the calling one.
Clock cpu_clock_of_this_thread();

// Zero if the clock no longer exists, as happens when its thread ends.
uint64_t read_clock_ns(Clock clock);

uint64_t clock_resolution_ns(Clock clock);

}  // namespace scoria::os
