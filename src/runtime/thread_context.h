#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "runtime/job.h"
#include "runtime/routine_context.h"

namespace scoria::runtime {

class Workers;

enum class Phase : uint8_t { Geometry, Setup, Fragment, Compute, Transfer, Trace, Build };

// Uses of a thread's memory that can be live at the same time.
enum class MemoryUse : uint8_t { State, SecondState, Shared, Sampling, Transfer, ProbeLogs, Count };

// The state of one worker of one queue. Routines get its address as their context.
class alignas(64) ThreadContext : public RoutineContext {
 public:
  ThreadContext(Workers& workers, uint32_t worker);
  ~ThreadContext();
  ThreadContext(const ThreadContext&) = delete;
  ThreadContext& operator=(const ThreadContext&) = delete;

  // Below Workers::count().
  uint32_t worker() const { return worker_; }

  // At least that many bytes, aligned to 64, with undefined contents. They move only when the same use asks for more.
  std::byte* memory(MemoryUse use, size_t size_bytes) {
    const Buffer& buffer = buffers_[static_cast<size_t>(use)];
    return size_bytes <= buffer.size_bytes ? buffer.data : grow(use, size_bytes);
  }

  // Restarts the timeout. Atomic, as the watchdog reads `progress`.
  void note_progress() { std::atomic_ref(progress).store(progress + 1, std::memory_order_relaxed); }
  // While true, the progress of the queue's other workers restarts the timeout too.
  void set_waits_for_others(bool waits);
  // Inside a unit: whether any part of its job has faulted. That alone interrupts only the parts that come later.
  bool is_job_cancelled() const;
  // Inside a unit: its position if the queue ran on one thread.
  uint64_t unit_order() const;

 private:
  friend class InnerPhase;
  friend class Unit;
  friend class Untimed;
  friend class Workers;

  struct Buffer {
    std::byte* data = nullptr;
    size_t size_bytes = 0;
  };
  struct UnitRecord;

  std::byte* grow(MemoryUse use, size_t size_bytes);
  bool begin_unit(const Job& job, Phase phase);
  void end_unit() noexcept;
  void bind_to_thread(uint64_t order);
  void switch_to(const Job& job);
  void drain(uint32_t names) noexcept;
  void flush_counts() noexcept;
  void forget_stale_allocations() noexcept;
  AddressRange look_up(uint64_t address) noexcept;

  uint32_t worker_;
  std::array<Buffer, static_cast<size_t>(MemoryUse::Count)> buffers_;
  std::unique_ptr<UnitRecord> record_;
};

// Surrounds each piece of a job's work that runs routines or adds to counters: some workgroups, a batch of vertices, a
// draw's share of a tile. Costs a few nanoseconds. Units do not nest.
//
//   const Unit unit(context, job, Phase::Compute);
//   if (unit.cancelled()) return;
//
// When a routine returns Stopped, just leave the unit: it reports the fault, and cancels the job and those after it.
// Earlier jobs must still be finished.
class Unit {
 public:
  Unit(ThreadContext& context, const Job& job, Phase phase)
      : context_(context), cancelled_(!context.begin_unit(job, phase)) {}
  ~Unit() {
    if (!cancelled_) context_.end_unit();
  }
  Unit(const Unit&) = delete;
  Unit& operator=(const Unit&) = delete;

  bool cancelled() const { return cancelled_; }

 private:
  ThreadContext& context_;
  bool cancelled_;
};

// Inside a unit: while it exists, time is charged to this phase in place of the unit's.
class InnerPhase {
 public:
  InnerPhase(ThreadContext& context, Phase phase);
  ~InnerPhase();
  InnerPhase(const InnerPhase&) = delete;
  InnerPhase& operator=(const InnerPhase&) = delete;

 private:
  ThreadContext& context_;
  Phase phase_;
  uint64_t start_ns_ = 0;  // 0 if no query wants either time
};

// While it exists, the thread's time does not count towards the timeout: for compiling in the middle of a unit.
class Untimed {
 public:
  explicit Untimed(ThreadContext& context);
  ~Untimed();
  Untimed(const Untimed&) = delete;
  Untimed& operator=(const Untimed&) = delete;

 private:
  ThreadContext& context_;
  bool was_timed_;
};

}  // namespace scoria::runtime
