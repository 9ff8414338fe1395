#include "runtime/workers.h"

#include <bit>
#include <utility>

#include "runtime/device_clock.h"
#include "runtime/unit_record.h"

namespace scoria::runtime {
namespace {

// Does nothing if the unit has ended meanwhile.
void interrupt(ThreadContext& context, UnitState seen, Interrupt reason) {
  auto expected = std::bit_cast<uint64_t>(UnitState{Interrupt::None, seen.serial});
  unit_word(context).compare_exchange_strong(expected, std::bit_cast<uint64_t>(UnitState{reason, seen.serial}));
}

// Generated code adds to it with plain stores. A stale value only delays the watchdog by a round.
__attribute__((no_sanitize("thread"))) uint32_t peek_progress(const RoutineContext& context) {
  return *static_cast<const volatile uint32_t*>(&context.progress);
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

void Workers::parallel_for(uint32_t count, FunctionRef<void(uint32_t, ThreadContext&)> body, Partition partition) {
  const uint64_t first_order = next_order_ + 1;
  next_order_ = first_order + count;
  const auto run = [&](uint32_t index, uint32_t worker) {
    ThreadContext& context = *contexts_[worker];
    context.bind_to_thread(first_order + index);
    body(index, context);
  };
  if (observer_ != nullptr) {
    const auto run_and_note = [&](uint32_t index, uint32_t worker) {
      const uint64_t start_ns = device_time_ns();
      run(index, worker);
      observer_->item_ended(worker, start_ns);
    };
    scheduler_.parallel_for(count, run_and_note, partition);
    observer_->loop_ended();
  } else {
    scheduler_.parallel_for(count, run, partition);
  }
  own_context().record_->order.store(next_order_, std::memory_order_relaxed);
}

void Workers::set_image_access_function(HostFunction run_image_access) {
  for (const auto& context : contexts_) context->run_image_access = run_image_access;
}

void Workers::settle() {
  for (const auto& context : contexts_) context->hand_over_counts();
}

std::optional<JobFault> Workers::fault() const {
  const std::lock_guard lock(fault_mutex_);
  return fault_;
}

void Workers::report(const JobFault& fault, uint64_t order) noexcept {
  const std::lock_guard lock(fault_mutex_);
  if (cancels(fault.job->index, order)) return;
  fault_ = fault;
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
  for (const auto& context : contexts_) {
    ThreadContext::UnitRecord& record = *context->record_;
    const auto state = std::bit_cast<UnitState>(unit_word(*context).load());
    if (!state.in_unit()) continue;
    // The clock is read before the position, so that no time after progress is charged to the work before it.
    const uint64_t cpu_time_ns = os::read_clock_ns(record.cpu_clock);
    const bool timed = record.timed;
    const uint64_t position = uint64_t{state.serial} << 32 | peek_progress(*context);
    if (std::exchange(record.watched_position, position) != position || !timed) {
      record.watched_since_ns = os::read_clock_ns(record.cpu_clock);
    } else if (cpu_time_ns >= record.watched_since_ns + timeout_ns) {
      interrupt(*context, state, Interrupt::Timeout);
    }
  }
}

}  // namespace scoria::runtime
