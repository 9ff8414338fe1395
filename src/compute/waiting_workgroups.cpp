// A loop that yields may be waiting, or merely long; nothing tells which. So the oldest workgroup gets about three
// times the iterations that all the others spend in such loops. If it is merely long, it ends almost as soon as it
// would alone and does not trip the watchdog. If it waits, the time wasted stays in proportion to what the others do.

#include "compute/waiting_workgroups.h"

#include <iterator>
#include <utility>

#include "runtime/thread_context.h"

namespace scoria::compute {
namespace {

using ir::Status;

// Turns of the oldest have kSpinIterations, and those of the others this many.
constexpr uint32_t kShortTurnIterations = 4;
constexpr size_t kShareOfOldest = 3;
// Long enough for most waits on a workgroup that is running on another thread.
constexpr size_t kLeastTurnsOfOldest = 8;

}  // namespace

WaitingWorkgroups::~WaitingWorkgroups() {
  if (!empty()) context_.set_waits_for_others(false);
}

bool WaitingWorkgroups::has_room() const {
  // However large they are, two can wait for each other.
  if (waiting_.size() < 2) return true;
  return waiting_.size() < kMaxCount && (waiting_.size() + 1) * waiting_.front().size_bytes() <= kMaxBytes;
}

void WaitingWorkgroups::add(Workgroup& workgroup) {
  if (idle_.empty()) idle_.push_back(workgroup.allocate_sibling());
  std::swap(workgroup, idle_.front());
  waiting_.splice(waiting_.end(), idle_, idle_.begin());
  ++added_since_turns_;
  context_.set_waits_for_others(true);
}

void WaitingWorkgroups::retire(List::iterator finished) {
  idle_.splice(idle_.begin(), waiting_, finished);
  context_.note_progress();
  if (empty()) context_.set_waits_for_others(false);
}

Status WaitingWorkgroups::run_oldest(size_t turns) {
  Status status = Status::Yielded;
  for (; turns != 0 && status == Status::Yielded; --turns) status = waiting_.front().resume(kSpinIterations);
  if (status == Status::Done) retire(waiting_.begin());
  return status;
}

// Forwards from the oldest for as long as they finish, then backwards from the newest: a chain in which each waits for
// its neighbour unwinds in one call, whichever way it runs.
Status WaitingWorkgroups::run_turns() {
  const size_t count_before = waiting_.size();
  const size_t turns_of_others =
      std::exchange(added_since_turns_, 0) + count_before * kShortTurnIterations / kSpinIterations;
  Status status = Status::Done;
  while (!empty() && status == Status::Done)
    status = run_oldest(kLeastTurnsOfOldest + kShareOfOldest * turns_of_others);
  if (status != Status::Yielded) return status;

  for (auto next = std::prev(waiting_.end()); next != waiting_.begin();) {
    const auto workgroup = next--;
    status = workgroup->resume(kShortTurnIterations);
    if (status == Status::Stopped) return status;
    if (status == Status::Done) retire(workgroup);
  }
  return waiting_.size() < count_before ? Status::Done : Status::Yielded;
}

void WaitingWorkgroups::blame_oldest() {
  const bool is_explained = context_.fault.kind != runtime::FaultKind::None || context_.fault.site != 0;
  if (!empty() && !is_explained) waiting_.front().resume(kSpinIterations);
}

}  // namespace scoria::compute
