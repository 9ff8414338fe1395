#include "exec/queue.h"

#include <algorithm>
#include <utility>

#include "exec/command_list.h"
#include "exec/engine_parts.h"
#include "exec/runner.h"
#include "observe/worker_trace.h"
#include "platform/os/thread.h"

namespace scoria::exec {
namespace {

// Room for the compiler, which a routine may run on the thread that calls it.
constexpr size_t kLeastStackToHelpBytes = size_t{2} << 20;

// Behind more submissions than this, the queue's own thread is awake anyway.
constexpr size_t kMostSubmissionsToHelpWith = 4;

bool can_run_without_blocking(const Submission& submission) {
  return !submission.action && std::ranges::all_of(submission.waits, &SyncPoint::reached) &&
         std::ranges::none_of(submission.lists, &CommandList::waits_for_events);
}

void take_turns(Submission& submission) {
  for (SyncPoint& wait : submission.waits) {
    if (wait.takes_turn) wait.value = wait.timeline->take_wait_turn();
  }
  for (SyncPoint& signal : submission.signals) {
    if (signal.takes_turn) signal.value = signal.timeline->take_signal_turn();
  }
}

}  // namespace

Queue::Queue(Engine& engine, QueueIdentity identity)
    : engine_(engine.parts()),
      workers_(engine_.scheduler, engine.allocations(),
               observe::tracing() ? std::make_unique<observe::WorkerTrace>(engine_.scheduler.worker_count()) : nullptr),
      runner_(std::make_unique<Runner>(engine_, workers_, std::move(identity))),
      finished_count_(Timeline::create(0)) {
  engine_.add_queue(*this);
}

Queue::~Queue() {
  closing_ = true;
  workers_.cancel_all();
  changes_.notify();
  engine_.timelines.notify();
  engine_.events.notify();
  engine_.queries.notify();
  if (thread_.joinable()) thread_.join();
  engine_.remove_queue(*this);
}

void Queue::submit(std::list<Submission> submissions) {
  {
    const std::lock_guard lock(mutex_);
    if (!thread_.joinable()) {
      engine_.start_watchdog();
      thread_ = os::start_thread("scoria-queue", [this] { serve(); });
    }
    for (Submission& submission : submissions) take_turns(submission);
    submitted_count_ += submissions.size();
    pending_.splice(pending_.end(), submissions);
    if (executing_ || pending_.empty()) return;
    can_start_ = true;
  }
  changes_.notify();
}

VkResult Queue::wait_idle() {
  std::unique_lock lock(mutex_);
  const SyncPoint idle{finished_count_, submitted_count_};
  lock.unlock();
  return engine_.wait_for_all({&idle, 1}, UINT64_MAX);
}

bool Queue::leads_to(const SyncPoint& point) const {
  if (point.timeline == finished_count_) return true;
  // A signal of a lower value leads there too, but one of a higher value might be overtaken by another queue's.
  const auto is_on_the_way = [&](const SyncPoint& signal) {
    return signal.timeline == point.timeline && signal.value <= point.value;
  };
  size_t looked_at = 0;
  for (const Submission& submission : pending_) {
    if (std::ranges::any_of(submission.signals, is_on_the_way)) return true;
    if (++looked_at == kMostSubmissionsToHelpWith) break;
  }
  return false;
}

bool Queue::help_towards(const SyncPoint& point) {
  if (!can_start_ || os::free_stack_bytes() < kLeastStackToHelpBytes) return false;
  std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !can_start_ || !leads_to(point) || !can_run_without_blocking(pending_.front())) return false;
  const os::FloatMode float_mode;
  execute_next(std::move(lock));
  return true;
}

void Queue::serve() {
  for (;;) {
    changes_.wait([&] { return closing_ || can_start_; }, os::Deadline::never(), kSpinNs);
    if (closing_) return;
    // Whoever holds the lock does so for less time than it would take to sleep on it.
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) {
      std::this_thread::yield();
    } else if (can_start_) {
      execute_next(std::move(lock));
    }
  }
}

void Queue::execute_next(std::unique_lock<std::mutex> lock) noexcept {
  std::list<Submission> taken;
  taken.splice(taken.end(), pending_, pending_.begin());
  executing_ = true;
  can_start_ = false;
  lock.unlock();

  Submission& submission = taken.front();
  if (execute(submission)) {
    for (const SyncPoint& signal : submission.signals) signal.timeline->raise_to(signal.value);
    finished_count_->raise_to(finished_count_->value() + 1);
    engine_.timelines.notify();
  }

  lock.lock();
  executing_ = false;
  if (pending_.empty()) return;
  can_start_ = true;
  lock.unlock();
  changes_.notify();
}

bool Queue::execute(Submission& submission) noexcept {
  engine_.wait_until(
      [&] { return workers_.any_cancelled() || std::ranges::all_of(submission.waits, &SyncPoint::reached); },
      submission.waits, os::Deadline::never());
  if (workers_.any_cancelled() || !engine_.begin_execution()) return false;
  const bool finished = runner_->run(submission);
  submission.action = nullptr;
  engine_.end_execution();
  return finished;
}

Checkpoints Queue::checkpoints() const { return runner_->checkpoints(); }

}  // namespace scoria::exec
