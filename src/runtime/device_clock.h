#pragma once

#include <cstdint>

#include "platform/os/clock.h"

namespace scoria::runtime {

// The clock of timestamps, shaders and traces.
inline uint64_t device_time_ns() { return os::read_clock_ns(os::Clock::Monotonic); }

}  // namespace scoria::runtime
