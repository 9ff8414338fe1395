#include "exec/internal/device_state.h"

#include <algorithm>
#include <utility>

#include "base/assert.h"
#include "base/log.h"
#include "base/settings.h"
#include "exec/internal/submission_queue.h"
#include "platform/os/clock.h"

namespace scoria::exec {
namespace {

// A waiting thread that runs a submission cannot stop when its timeout passes, so it needs one that is nearly endless.
constexpr uint64_t kMinTimeoutToRunWorkNs = 60 * os::kNsPerSecond;

// Another process or device that changes a shared timeline cannot wake us, so those are polled.
constexpr uint64_t kSharedPollNs = 500'000;

}  // namespace

DeviceState::DeviceState()
    : scheduler(settings().threads), watchdog_(settings().timeout_ms, [this] { check_for_timeouts(); }) {
  if (!settings().profile_file.empty()) profile = std::make_unique<observe::Profile>(settings().profile_file);
  if (settings().check_hazards) hazards = std::make_unique<observe::HazardTracker>();
}

bool DeviceState::wait_until(FunctionRef<bool()> condition, std::span<const SyncPoint> points, os::Deadline deadline) {
  if (std::ranges::none_of(points, [](const SyncPoint& point) { return point.timeline->is_shared(); })) {
    return timelines.wait(condition, deadline, kSpinNs);
  }
  while (!timelines.wait(condition, {std::min(deadline.time_ns, os::Deadline::after(kSharedPollNs).time_ns)})) {
    if (deadline.has_passed()) return false;
  }
  return true;
}

VkResult DeviceState::wait_for_all(std::span<const SyncPoint> points, uint64_t timeout_ns) {
  const os::Deadline deadline = os::Deadline::after(timeout_ns);
  if (timeout_ns >= kMinTimeoutToRunWorkNs) {
    for (const SyncPoint& point : points) run_submissions_for(point);
  }
  const bool in_time =
      wait_until([&] { return lost() || std::ranges::all_of(points, &SyncPoint::reached); }, points, deadline);
  return end_wait(points, in_time);
}

VkResult DeviceState::wait_for_any(std::span<const SyncPoint> points, uint64_t timeout_ns) {
  if (points.size() <= 1) return wait_for_all(points, timeout_ns);
  const bool in_time = wait_until([&] { return lost() || std::ranges::any_of(points, &SyncPoint::reached); }, points,
                                  os::Deadline::after(timeout_ns));
  return end_wait(points, in_time);
}

VkResult DeviceState::end_wait(std::span<const SyncPoint> points, bool in_time) const {
  for (const SyncPoint& point : points) {
    if (hazards != nullptr && in_time && point.reached()) note_seen(*point.timeline, point.value);
  }
  return lost() ? VK_ERROR_DEVICE_LOST : in_time ? VK_SUCCESS : VK_TIMEOUT;
}

void DeviceState::note_seen(const Timeline& timeline, uint64_t value) const {
  if (hazards == nullptr) return;
  timeline.is_shared() ? hazards->host_has_seen_all() : hazards->host_has_seen(timeline.history, value);
}

// Queues come and go only with the device, so no wait can see the list change.
void DeviceState::run_submissions_for(const SyncPoint& point) {
  for (SubmissionQueue* queue : queues_) {
    while (!point.reached() && queue->try_run_next_for(point)) {
    }
  }
}

void DeviceState::set_event(Event& event, bool is_set) {
  event.is_set_ = is_set;
  events.notify();
}

void DeviceState::add_queue(SubmissionQueue& queue) {
  const std::lock_guard lock(mutex_);
  queues_.push_back(&queue);
}

void DeviceState::remove_queue(SubmissionQueue& queue) noexcept {
  const std::lock_guard lock(mutex_);
  std::erase(queues_, &queue);
}

bool DeviceState::begin_execution() noexcept {
  const std::lock_guard lock(mutex_);
  if (loss_) return false;
  ++executing_queues_;
  watchdog_.enter();
  return true;
}

void DeviceState::end_execution() noexcept {
  const std::lock_guard lock(mutex_);
  SCORIA_ASSERT(executing_queues_ != 0);
  watchdog_.leave();
  if (--executing_queues_ == 0 && loss_) {
    lost_.store(true, std::memory_order_release);
    notify_all();
  }
}

void DeviceState::declare_loss(observe::Loss loss) noexcept {
  const std::lock_guard lock(mutex_);
  SCORIA_ASSERT(executing_queues_ != 0);
  if (loss_) return;
  loss_ = std::move(loss);
  write_log_line(LogLevel::Error, loss_->report.empty() ? "device lost: out of memory" : loss_->report.c_str());
  for (SubmissionQueue* queue : queues_) queue->workers().cancel_all();
  notify_all();
}

void DeviceState::check_for_timeouts() {
  const std::lock_guard lock(mutex_);
  for (SubmissionQueue* queue : queues_) queue->workers().interrupt_overdue_units(settings().timeout_ms * os::kNsPerMs);
}

void DeviceState::notify_all() noexcept {
  timelines.notify();
  events.notify();
  queries.notify();
}

}  // namespace scoria::exec
