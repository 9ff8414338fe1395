#include "runtime/workers.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/hash.h"
#include "runtime/device_clock.h"
#include "runtime/unit_record.h"

namespace scoria::runtime {
namespace {

// After a hang, the draws before it are finished, as one of them may hang too and must then get the blame. To wait a
// whole timeout for each would take too long. The first gets 1/8 of it, the next 1/16, and so on down to 1/256; all of
// them together get 0.32. docs/hangs.md states these figures.
constexpr uint32_t kMaxShortTimeouts = 24;

uint64_t short_timeout_ns(uint64_t timeout_ns, uint32_t used) { return timeout_ns >> std::min(3 + used, 8U); }

// Does nothing if the unit has ended meanwhile.
void interrupt(ThreadContext& context, UnitState seen, Interrupt reason) {
  auto expected = std::bit_cast<uint64_t>(UnitState{Interrupt::None, seen.serial});
  unit_word(context).compare_exchange_strong(expected, std::bit_cast<uint64_t>(UnitState{reason, seen.serial}));
}

// Generated code adds to it with plain stores. A stale value only delays the watchdog by a round.
__attribute__((no_sanitize("thread"))) uint32_t peek_progress(const RoutineContext& context) {
  return *static_cast<const volatile uint32_t*>(&context.progress);
}

uint32_t total_progress(const std::vector<std::unique_ptr<ThreadContext>>& contexts) {
  uint32_t total = 0;
  for (const auto& context : contexts) total += peek_progress(*context);
  return total;
}

}  // namespace

Workers::Workers(Scheduler& scheduler, const AllocationTable& allocations, std::unique_ptr<LoopObserver> observer)
    : scheduler_(scheduler), allocations_(allocations), observer_(std::move(observer)) {
  for (uint32_t worker = 0; worker < scheduler.worker_count(); ++worker) {
    contexts_.push_back(std::make_unique<ThreadContext>(*this, worker));
  }
  adopt_thread();
}

Workers::~Workers() = default;

template <typename RunLoop>
void Workers::run_on_contexts(uint32_t count, FunctionRef<void(uint32_t, ThreadContext&)> body,
                              const RunLoop& run_loop) {
  const uint64_t first_order = next_order_ + 1;
  next_order_ = first_order + count;
  run_loop([this, first_order, body](uint32_t index, uint32_t worker) {
    const uint64_t start_ns = observer_ != nullptr ? device_time_ns() : 0;
    ThreadContext& context = *contexts_[worker];
    context.bind_to_thread(first_order + index);
    body(index, context);
    if (observer_ != nullptr) observer_->item_ended(worker, start_ns);
  });
  if (observer_ != nullptr) observer_->loop_ended();
  own_context().record_->order.store(next_order_, std::memory_order_relaxed);
}

void Workers::parallel_for(uint32_t count, FunctionRef<void(uint32_t, ThreadContext&)> body, Partition partition) {
  if (partition == Partition::Shared) return parallel_for_jobs(count, body, partition);
  run_on_contexts(count, body, [&](const auto& run) { run_tiles(count, run); });
}

void Workers::parallel_for_jobs(uint32_t count, FunctionRef<void(uint32_t, ThreadContext&)> body, Partition partition) {
  run_on_contexts(count, body, [&](const auto& run) { scheduler_.parallel_for(count, run, partition); });
}

// In a loop over tiles, each may hang in an earlier draw than the tile before, and each such find costs a short
// timeout. So after a hang the rest are taken in a scrambled order, in which about ln(n) of n set a new record.
void Workers::run_tiles(uint32_t count, FunctionRef<void(uint32_t, uint32_t)> body) {
  std::mutex mutex;
  std::vector<uint32_t> postponed;
  const auto run_or_postpone = [&](uint32_t index, uint32_t worker) {
    if (!has_hung_.load(std::memory_order_relaxed)) [[likely]] {
      return body(index, worker);
    }
    const std::lock_guard lock(mutex);
    postponed.push_back(index);
  };
  scheduler_.parallel_for(count, run_or_postpone, Partition::PerWorker);
  if (postponed.empty()) return;
  std::ranges::sort(postponed, {}, [](uint32_t index) { return hash64(&index, sizeof index); });
  scheduler_.parallel_for(static_cast<uint32_t>(postponed.size()),
                          [&](uint32_t position, uint32_t worker) { body(postponed[position], worker); });
}

void Workers::set_image_access_function(HostFunction run_image_access) {
  for (const auto& context : contexts_) context->run_image_access = run_image_access;
}

void Workers::set_matrix_kernels(const MatrixKernels& kernels) {
  for (const auto& context : contexts_) context->matrix_kernels = &kernels;
}

void Workers::settle() {
  for (const auto& context : contexts_) context->flush_counts();
}

std::optional<JobFault> Workers::fault() const {
  const std::lock_guard lock(fault_mutex_);
  return fault_;
}

void Workers::report(const JobFault& fault, uint64_t order) noexcept {
  const std::lock_guard lock(fault_mutex_);
  if (cancels(fault.job->index, order)) return;
  fault_ = fault;
  if (fault.fault.kind == FaultKind::Timeout) has_hung_ = true;
  cancel_from(fault.job->index, order);
}

void Workers::cancel_all() {
  const std::lock_guard lock(fault_mutex_);
  cancel_from(0, 0);
}

void Workers::cancel_from(uint64_t job_index, uint64_t order) {
  cancelled_from_order_ = order;
  cancelled_from_ = job_index;
  for (const auto& context : contexts_) {
    const auto state = std::bit_cast<UnitState>(unit_word(*context).load());
    const ThreadContext::UnitRecord& record = *context->record_;
    if (state.in_unit() && cancels(record.job_index, record.order)) interrupt(*context, state, Interrupt::Cancelled);
  }
}

void Workers::interrupt_overdue_units(uint64_t timeout_ns) {
  const bool has_hung = has_hung_;
  bool any_short = false;
  for (const auto& context : contexts_) {
    ThreadContext::UnitRecord& record = *context->record_;
    const auto state = std::bit_cast<UnitState>(unit_word(*context).load());
    if (!state.in_unit() || state.interrupt != Interrupt::None) continue;
    // The clock is read before the position, so that no time after progress is charged to the work before it.
    const uint64_t cpu_time_ns = os::read_clock_ns(record.cpu_clock);
    const bool timed = record.timed;
    const bool is_short = has_hung && record.phase < Phase::Compute;
    const uint64_t limit_ns = is_short ? short_timeout_ns(timeout_ns, short_timeouts_) : timeout_ns;
    const uint32_t progress = record.waits_for_others ? total_progress(contexts_) : peek_progress(*context);
    const uint64_t position = uint64_t{state.serial} << 32 | progress;
    if (std::exchange(record.watched_position, position) != position || !timed) {
      record.watched_since_ns = os::read_clock_ns(record.cpu_clock);
    } else if (cpu_time_ns >= record.watched_since_ns + limit_ns) {
      if (short_timeouts_ == kMaxShortTimeouts) return cancel_all();
      interrupt(*context, state, is_short ? Interrupt::ShortTimeout : Interrupt::Timeout);
      any_short = any_short || is_short;
    }
  }
  if (any_short) ++short_timeouts_;
}

}  // namespace scoria::runtime
