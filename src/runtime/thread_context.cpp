#include "runtime/thread_context.h"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "base/bits.h"
#include "base/settings.h"
#include "runtime/device_clock.h"
#include "runtime/heap_tables.h"
#include "runtime/probe.h"
#include "runtime/unit_record.h"
#include "runtime/workers.h"

namespace scoria::runtime {
namespace {

constexpr std::align_val_t kMemoryAlignment{64};

Counter time_counter(Phase phase) {
  return static_cast<Counter>(static_cast<uint32_t>(Counter::GeometryNs) + static_cast<uint32_t>(phase));
}

bool runs_shaders(Phase phase) { return phase != Phase::Setup && phase != Phase::Transfer && phase != Phase::Build; }

void add_atomically(uint64_t count, uint64_t& total) {
  if (count != 0) std::atomic_ref(total).fetch_add(count, std::memory_order_relaxed);
}

}  // namespace

ThreadContext::ThreadContext(Workers& workers, uint32_t worker)
    : worker_(worker), record_(std::make_unique<UnitRecord>(workers)) {
  read_clock = [](uint64_t, uint64_t, uint64_t, uint64_t) { return device_time_ns(); };
  find_allocation = [](uint64_t self, uint64_t address, uint64_t entry, uint64_t) {
    auto& context = *reinterpret_cast<ThreadContext*>(self);
    return (context.recent_allocations[entry % kRecentAllocationCount] = context.look_up(address)).size_bytes;
  };
  drain_logs = [](uint64_t self, uint64_t names, uint64_t, uint64_t) -> uint64_t {
    reinterpret_cast<ThreadContext*>(self)->drain(static_cast<uint32_t>(names));
    return 0;
  };
  if (!settings().has_probes()) return;
  constexpr size_t kLogBytes = ProbeLog::kFullBytes + ProbeLog::kSpareBytes;
  std::byte* start = memory(MemoryUse::ProbeLogs, kLogCount * kLogBytes);
  for (ProbeLog& log : logs) {
    log = {start, start + ProbeLog::kFullBytes};
    start += kLogBytes;
  }
}

ThreadContext::~ThreadContext() {
  for (const Buffer& buffer : buffers_) operator delete(buffer.data, kMemoryAlignment);
}

std::byte* ThreadContext::grow(MemoryUse use, size_t size_bytes) {
  Buffer& buffer = buffers_[static_cast<size_t>(use)];
  size_bytes = std::max(size_bytes, buffer.size_bytes + buffer.size_bytes / 2);
  auto* data = static_cast<std::byte*>(operator new(size_bytes, kMemoryAlignment));
  operator delete(buffer.data, kMemoryAlignment);
  buffer = {data, size_bytes};
  return data;
}

void ThreadContext::set_waits_for_others(bool waits) {
  record_->waits_for_others.store(waits, std::memory_order_relaxed);
}

bool ThreadContext::is_job_cancelled() const { return record_->workers.cancelled(*record_->job); }

uint64_t ThreadContext::unit_order() const { return record_->order.load(std::memory_order_relaxed); }

void ThreadContext::forget_stale_allocations() noexcept {
  const uint64_t generation = record_->workers.allocations_.generation();
  if (generation == record_->allocations_generation) return;
  record_->allocations_generation = generation;
  if (const HeapTables* tables = record_->workers.allocations_.heap_tables()) {
    page_table = tables->pages.data();
    view_table = tables->views.data();
  }
  if (record_->allocations == nullptr) return;
  record_->allocations.reset();
  std::ranges::fill(recent_allocations, AddressRange{});
}

AddressRange ThreadContext::look_up(uint64_t address) noexcept {
  forget_stale_allocations();
  try {
    if (record_->allocations == nullptr) record_->allocations = record_->workers.allocations_.snapshot();
  } catch (const std::bad_alloc&) {
    return {};
  }
  return AllocationTable::find(*record_->allocations, address);
}

void ThreadContext::drain(uint32_t names) noexcept {
  for_each_bit(names, [&](uint32_t name) {
    std::byte* const start = logs[name].full - ProbeLog::kFullBytes;
    std::byte* const end = std::exchange(logs[name].next, start);
    if (start != end) record_->job->probes->read_log(*this, static_cast<LogName>(name), {start, end});
  });
}

void ThreadContext::flush_counts() noexcept {
  UnitRecord& record = *record_;
  if (Counters* totals = std::exchange(record.totals, nullptr)) {
    for (uint32_t i = 0; i < kCounterCount; ++i) add_atomically(counters.values[i], totals->values[i]);
  }
  if (RunCount* const* totals = std::exchange(record.run_totals, nullptr)) {
    for (size_t slot = 0; slot < record.run_counts.size(); ++slot) {
      std::vector<RunCount>& counts = record.run_counts[slot];
      for (size_t run = 0; run < counts.size(); ++run) {
        counts[run].invocations += counts[run].full_subgroups * RunCount::kFullLanes;
        counts[run].subgroups += counts[run].full_subgroups;
        add_atomically(counts[run].invocations, totals[slot][run].invocations);
        add_atomically(counts[run].subgroups, totals[slot][run].subgroups);
      }
      counts.clear();
    }
  }
  record.job_index.store(UnitRecord::kNoJob, std::memory_order_relaxed);
}

void ThreadContext::switch_to(const Job& job) {
  UnitRecord& record = *record_;
  forget_stale_allocations();
  block_states = runtime::block_states();
  if (job.run_totals != nullptr && job.run_totals == record.run_totals && job.totals == record.totals) {
    return record.job_index.store(job.index, std::memory_order_relaxed);
  }
  flush_counts();
  if (job.totals != nullptr) counters = {};
  record.totals = job.totals;
  record.run_totals = job.run_totals;
  if (job.run_totals != nullptr) {
    const uint32_t slots = job.shaders->slot_count();
    record.run_counts.resize(slots);
    record.first_run_counts.resize(slots);
    run_counts = record.first_run_counts.data();
    for (uint32_t slot = 0; slot < slots; ++slot) {
      if (job.run_totals[slot] == nullptr) continue;
      record.run_counts[slot].resize(job.shaders->at(slot)->info->runs.size());
      record.first_run_counts[slot] = record.run_counts[slot].data();
    }
  }
  record.job_index.store(job.index, std::memory_order_relaxed);
}

bool ThreadContext::begin_unit(const Job& job, Phase phase) {
  UnitRecord& record = *record_;
  if (job.index != record.job_index.load(std::memory_order_relaxed)) switch_to(job);
  record.job = &job;
  record.phase.store(phase, std::memory_order_relaxed);
  record.timed.store(runs_shaders(phase), std::memory_order_relaxed);

  // This thread publishes the unit and then checks for a cancellation; Workers::cancel_from does the reverse. Both are
  // sequentially consistent, so at least one of them sees the other.
  const auto state = std::bit_cast<UnitState>(unit_word(*this).load(std::memory_order_relaxed));
  unit_word(*this).store(std::bit_cast<uint64_t>(UnitState{Interrupt::None, state.serial + 1}));
  if (record.workers.cancels(job.index, record.order.load(std::memory_order_relaxed))) [[unlikely]] {
    unit_word(*this).store(std::bit_cast<uint64_t>(UnitState{Interrupt::None, state.serial + 2}));
    return false;
  }
  record.phase_start_ns = job.wants(time_counter(phase)) ? device_time_ns() : 0;
  return true;
}

void ThreadContext::end_unit() noexcept {
  UnitRecord& record = *record_;
  if (record.job->probes != nullptr) drain(kAllLogs);
  const auto state = std::bit_cast<UnitState>(unit_word(*this).load(std::memory_order_relaxed));
  unit_word(*this).store(std::bit_cast<uint64_t>(UnitState{Interrupt::None, state.serial + 1}),
                         std::memory_order_release);
  if (record.phase_start_ns != 0) counters[time_counter(record.phase)] += device_time_ns() - record.phase_start_ns;
  if (state.interrupt == Interrupt::None && fault.kind == FaultKind::None) [[likely]] {
    return;
  }
  // A short timeout proves little, so it counts only if it stopped a shader's loop.
  const bool hung =
      state.interrupt == Interrupt::Timeout || (state.interrupt == Interrupt::ShortTimeout && fault.site != 0);
  if (fault.kind == FaultKind::None && hung) fault.kind = FaultKind::Timeout;
  if (fault.kind != FaultKind::None) {
    // The rest of a job that timed out would most likely do so too, so none of it is waited for.
    const uint64_t order = fault.kind == FaultKind::Timeout ? 0 : record.order.load(std::memory_order_relaxed);
    record.workers.report({record.job, record.phase, fault}, order);
  }
  fault = {};
}

void ThreadContext::bind_to_thread(uint64_t order) {
  record_->cpu_clock.store(os::cpu_clock_of_this_thread(), std::memory_order_relaxed);
  record_->order.store(order, std::memory_order_relaxed);
}

InnerPhase::InnerPhase(ThreadContext& context, Phase phase) : context_(context), phase_(phase) {
  const ThreadContext::UnitRecord& record = *context.record_;
  if (record.phase_start_ns != 0 || record.job->wants(time_counter(phase))) start_ns_ = device_time_ns();
}

InnerPhase::~InnerPhase() {
  if (start_ns_ == 0) return;
  const uint64_t duration_ns = device_time_ns() - start_ns_;
  context_.counters[time_counter(phase_)] += duration_ns;
  if (context_.record_->phase_start_ns != 0) context_.record_->phase_start_ns += duration_ns;
}

Untimed::Untimed(ThreadContext& context)
    : context_(context), was_timed_(context.record_->timed.exchange(false, std::memory_order_relaxed)) {}

Untimed::~Untimed() {
  context_.note_progress();
  context_.record_->timed.store(was_timed_, std::memory_order_release);
}

}  // namespace scoria::runtime
