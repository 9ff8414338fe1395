#include "exec/internal/submission_queue.h"

#include <algorithm>
#include <utility>

#include "base/assert.h"
#include "exec/command_list.h"
#include "exec/internal/runner.h"
#include "observe/worker_trace.h"
#include "platform/os/thread.h"

namespace scoria::exec {
namespace {

// Room for the compiler, which a routine may run on the thread that calls it.
constexpr size_t kMinStackToRunWorkBytes = size_t{2} << 20;

// With more submissions than this pending, the queue's own thread is awake anyway, so a waiting thread gains nothing.
constexpr size_t kMaxSubmissionsToSearch = 4;

bool can_run_without_blocking(const Submission& submission) {
  return !submission.action && std::ranges::all_of(submission.waits, &SyncPoint::reached) &&
         std::ranges::none_of(submission.lists, &CommandList::waits_for_events);
}

// A binary semaphore is a timeline on which the nth wait is for the nth signal.
void number_binary_operations(Submission& submission) {
  for (SyncPoint& wait : submission.waits) {
    if (wait.takes_turn) wait.value = wait.timeline->take_wait_turn();
  }
  for (SyncPoint& signal : submission.signals) {
    if (signal.takes_turn) signal.value = signal.timeline->take_signal_turn();
  }
}

}  // namespace

SubmissionQueue::SubmissionQueue(DeviceState& device, const rays::LiveTables& tables, QueueIdentity identity)
    : device_(device),
      workers_(device_.scheduler, tables.memory,
               observe::tracing() ? std::make_unique<observe::WorkerTrace>(device_.scheduler.worker_count()) : nullptr),
      runner_(std::make_unique<Runner>(device_, workers_, tables, std::move(identity))),
      finished_count_(Timeline::create(0)) {
  device_.add_queue(*this);
}

SubmissionQueue::~SubmissionQueue() {
  closing_ = true;
  workers_.cancel_all();
  changes_.notify();
  device_.notify_all();
  if (thread_.joinable()) thread_.join();
  device_.remove_queue(*this);
}

void SubmissionQueue::submit(std::list<Submission> submissions) {
  {
    const std::lock_guard lock(mutex_);
    if (!thread_.joinable()) {
      device_.start_watchdog();
      thread_ = os::start_thread("scoria-queue", [this] { thread_main(); });
    }
    runner_->note_submits(submissions.size());
    for (Submission& submission : submissions) number_binary_operations(submission);
    submitted_count_ += submissions.size();
    pending_.splice(pending_.end(), submissions);
    if (executing_ || pending_.empty()) return;
    can_start_ = true;
  }
  changes_.notify();
}

VkResult SubmissionQueue::wait_idle() {
  std::unique_lock lock(mutex_);
  const SyncPoint idle{finished_count_, submitted_count_};
  lock.unlock();
  return device_.wait_for_all({&idle, 1}, UINT64_MAX);
}

bool SubmissionQueue::is_idle() {
  const std::lock_guard lock(mutex_);
  return finished_count_->value() == submitted_count_;
}

bool SubmissionQueue::will_signal_soon(const SyncPoint& point) const {
  if (point.timeline == finished_count_) return true;
  // A signal of a higher value does not count: another queue might reach the point first, and the wait would then
  // last longer than it must.
  const auto is_needed = [&](const SyncPoint& signal) {
    return signal.timeline == point.timeline && signal.value <= point.value;
  };
  size_t looked_at = 0;
  for (const Submission& submission : pending_) {
    if (std::ranges::any_of(submission.signals, is_needed)) return true;
    if (++looked_at == kMaxSubmissionsToSearch) break;
  }
  return false;
}

bool SubmissionQueue::try_run_next_for(const SyncPoint& point) {
  if (!device_.scheduler.accepts_host_threads()) return false;
  if (!can_start_ || os::free_stack_bytes() < kMinStackToRunWorkBytes) return false;
  std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !can_start_ || !will_signal_soon(point) || !can_run_without_blocking(pending_.front())) return false;
  const os::FloatMode float_mode;
  run_next(std::move(lock));
  return true;
}

void SubmissionQueue::thread_main() {
  for (;;) {
    changes_.wait([&] { return closing_ || can_start_; }, os::Deadline::never(), kSpinNs);
    if (closing_) return;
    // Whoever holds the lock does so for less time than it would take to sleep on it.
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) {
      std::this_thread::yield();
    } else if (can_start_) {
      run_next(std::move(lock));
    }
  }
}

void SubmissionQueue::run_next(std::unique_lock<std::mutex> lock) noexcept {
  SCORIA_ASSERT(!executing_ && !pending_.empty());
  std::list<Submission> taken;
  taken.splice(taken.end(), pending_, pending_.begin());
  executing_ = true;
  can_start_ = false;
  lock.unlock();

  Submission& submission = taken.front();
  if (wait_and_run(submission)) {
    for (const SyncPoint& signal : submission.signals) signal.timeline->raise_to(signal.value);
    finished_count_->raise_to(finished_count_->value() + 1);
    device_.timelines.notify();
  }

  lock.lock();
  executing_ = false;
  if (pending_.empty()) return;
  can_start_ = true;
  lock.unlock();
  changes_.notify();
}

bool SubmissionQueue::wait_and_run(Submission& submission) noexcept {
  device_.wait_until(
      [&] { return workers_.any_cancelled() || std::ranges::all_of(submission.waits, &SyncPoint::reached); },
      submission.waits, os::Deadline::never());
  if (workers_.any_cancelled() || !device_.begin_execution()) return false;
  const bool finished = runner_->run(submission, *finished_count_);
  workers_.end_submission();
  submission.action = nullptr;
  submission.sparse_binds.reset();
  device_.end_execution();
  return finished;
}

Checkpoints SubmissionQueue::checkpoints() const { return runner_->checkpoints(); }

}  // namespace scoria::exec
