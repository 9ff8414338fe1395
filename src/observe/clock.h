#pragma once

#include <cstdint>

#include "base/clock.h"

namespace scoria::observe {

// The clock of timestamps, shaders and traces.
inline uint64_t device_time_ns() { return read_clock_ns(CLOCK_MONOTONIC); }

}  // namespace scoria::observe
