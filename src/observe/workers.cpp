#include "observe/workers.h"

#include <bit>
#include <utility>

#include "observe/clock.h"
#include "observe/trace.h"
#include "observe/worker_books.h"

namespace scoria::observe {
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

// When each worker of a parallel_for was busy.
class WorkerSpans {
 public:
  explicit WorkerSpans(uint32_t worker_count) : spans_(worker_count) {}

  void note(uint32_t worker, uint64_t start_ns) {
    Span& span = spans_[worker];
    if (span.items++ == 0) {
      span.start_ns = start_ns;
      span.track = thread_track();
    }
    span.end_ns = device_time_ns();
  }

  void write() const {
    for (const Span& span : spans_) {
      if (span.items == 0) continue;
      trace_finished(span.track, "worker", "work", span.start_ns, span.end_ns,
                     TraceArguments().add("items", span.items));
    }
  }

 private:
  struct Span {
    Track track = 0;
    uint64_t start_ns = 0;
    uint64_t end_ns = 0;
    uint64_t items = 0;
  };
  std::vector<Span> spans_;
};

}  // namespace

Workers::Workers(Scheduler& scheduler, const AllocationTable& allocations)
    : scheduler_(scheduler), allocations_(allocations) {
  for (uint32_t worker = 0; worker < scheduler.worker_count(); ++worker) {
    contexts_.push_back(std::make_unique<ThreadContext>(*this, worker));
  }
  adopt_thread();
}

Workers::~Workers() = default;

void Workers::parallel_for(uint32_t count, FunctionRef<void(uint32_t, ThreadContext&)> body, Deal deal) {
  const uint64_t first_order = next_order_ + 1;
  next_order_ = first_order + count;
  const auto run = [&](uint32_t index, uint32_t worker) {
    ThreadContext& context = *contexts_[worker];
    context.bind_to_thread(first_order + index);
    body(index, context);
  };
  if (tracing()) {
    WorkerSpans spans(this->count());
    const auto run_and_note = [&](uint32_t index, uint32_t worker) {
      const uint64_t start_ns = device_time_ns();
      run(index, worker);
      spans.note(worker, start_ns);
    };
    scheduler_.parallel_for(count, run_and_note, deal);
    spans.write();
  } else {
    scheduler_.parallel_for(count, run, deal);
  }
  own_context().books_->order.store(next_order_, std::memory_order_relaxed);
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
    const ThreadContext::Books& books = *context->books_;
    if (state.in_unit() && cancels(books.job_index, books.order)) interrupt(*context, state, Interrupt::Cancelled);
  }
}

void Workers::interrupt_overdue_units(uint64_t timeout_ns) {
  for (const auto& context : contexts_) {
    ThreadContext::Books& books = *context->books_;
    const auto state = std::bit_cast<UnitState>(unit_word(*context).load());
    if (!state.in_unit()) continue;
    // The clock is read before the position, so that no time after progress is charged to the work before it.
    const uint64_t cpu_time_ns = read_clock_ns(books.cpu_clock);
    const bool timed = books.timed;
    const uint64_t position = uint64_t{state.serial} << 32 | peek_progress(*context);
    if (std::exchange(books.watched_position, position) != position || !timed) {
      books.watched_since_ns = read_clock_ns(books.cpu_clock);
    } else if (cpu_time_ns >= books.watched_since_ns + timeout_ns) {
      interrupt(*context, state, Interrupt::Timeout);
    }
  }
}

}  // namespace scoria::observe
