#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "platform/os/clock.h"
#include "runtime/allocations.h"
#include "runtime/thread_context.h"

namespace scoria::runtime {

enum class Interrupt : uint32_t { None, Cancelled, Timeout, ShortTimeout };

// RoutineContext's `interrupt` and `unit_serial`. They change as one word, so that an interrupt meant for one unit can
// never land on the next.
struct UnitState {
  Interrupt interrupt;
  uint32_t serial;  // odd inside a unit

  bool in_unit() const { return serial % 2 != 0; }
};

// What a worker is running, for the watchdog and for cancelling, and the counts that it has yet to flush.
struct alignas(64) ThreadContext::UnitRecord {
  static constexpr uint64_t kNoJob = UINT64_MAX;

  explicit UnitRecord(Workers& owner) : workers(owner) {}

  Workers& workers;

  // Of the current unit. Other threads read these to decide whether to interrupt it.
  std::atomic<uint64_t> job_index = kNoJob;
  std::atomic<uint64_t> order = 0;  // its position if the queue ran on one thread: the lowest fault is blamed
  std::atomic<os::Clock> cpu_clock = os::Clock::Monotonic;
  std::atomic<Phase> phase = Phase::Compute;
  std::atomic<bool> timed = false;
  std::atomic<bool> waits_for_others = false;

  const Job* job = nullptr;     // may dangle outside a unit
  uint64_t phase_start_ns = 0;  // 0 unless a query wants the phase's time

  // Counts not yet flushed, and the totals that they go to.
  Counters* totals = nullptr;
  RunCount* const* run_totals = nullptr;
  std::vector<std::vector<RunCount>> run_counts;  // by slot
  std::vector<RunCount*> first_run_counts;

  std::shared_ptr<const AllocationTable::Snapshot> allocations;
  uint64_t allocations_generation = 0;

  // Only the watchdog uses these: the unit's serial and progress, and the thread's CPU time when they last changed.
  uint64_t watched_position = 0;
  uint64_t watched_since_ns = 0;
};

inline std::atomic_ref<uint64_t> unit_word(RoutineContext& context) {
  return std::atomic_ref(*reinterpret_cast<uint64_t*>(&context.interrupt));
}

}  // namespace scoria::runtime
