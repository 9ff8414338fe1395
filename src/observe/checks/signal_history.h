#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

namespace scoria::observe {

inline constexpr uint32_t kMaxTrackedQueues = 12;

// For each queue, a time of the HazardTracker: all that was on the queue by then has finished.
using QueueClock = std::array<uint64_t, kMaxTrackedQueues>;

// The latest values that a fence or semaphore was signalled with, and what each says has finished. Only the
// HazardTracker uses it, under its lock.
using SignalHistory = std::vector<std::pair<uint64_t, QueueClock>>;

}  // namespace scoria::observe
