#include "exec/engine.h"

#include <algorithm>
#include <utility>

#include "base/log.h"
#include "base/settings.h"
#include "exec/engine_parts.h"
#include "exec/queue.h"
#include "platform/os/clock.h"

namespace scoria::exec {
namespace {

// A thread that helps cannot stop when its own timeout passes, so it helps only if that is as good as none.
constexpr uint64_t kLeastTimeoutToHelpNs = 60 * os::kNsPerSecond;

constexpr uint64_t kSharedPollNs = 500'000;

}  // namespace

Engine::Engine() : parts_(std::make_unique<Parts>()) {}

Engine::~Engine() = default;

bool Engine::lost() const { return parts_->lost(); }

Engine::Parts::Parts()
    : scheduler(settings().threads), watchdog_(settings().timeout_ms, [this] { check_for_timeouts(); }) {
  if (!settings().profile_file.empty()) profile = std::make_unique<observe::Profile>(settings().profile_file);
}

bool Engine::Parts::wait_until(FunctionRef<bool()> condition, std::span<const SyncPoint> points,
                               os::Deadline deadline) {
  if (std::ranges::none_of(points, [](const SyncPoint& point) { return point.timeline->is_shared(); })) {
    return timelines.wait(condition, deadline, kSpinNs);
  }
  while (!timelines.wait(condition, {std::min(deadline.time_ns, os::Deadline::after(kSharedPollNs).time_ns)})) {
    if (deadline.has_passed()) return false;
  }
  return true;
}

VkResult Engine::Parts::wait_for_all(std::span<const SyncPoint> points, uint64_t timeout_ns) {
  const os::Deadline deadline = os::Deadline::after(timeout_ns);
  if (timeout_ns >= kLeastTimeoutToHelpNs) {
    for (const SyncPoint& point : points) help_towards(point);
  }
  const bool in_time =
      wait_until([&] { return lost() || std::ranges::all_of(points, &SyncPoint::reached); }, points, deadline);
  return lost() ? VK_ERROR_DEVICE_LOST : in_time ? VK_SUCCESS : VK_TIMEOUT;
}

VkResult Engine::Parts::wait_for_any(std::span<const SyncPoint> points, uint64_t timeout_ns) {
  if (points.size() <= 1) return wait_for_all(points, timeout_ns);
  const bool in_time = wait_until([&] { return lost() || std::ranges::any_of(points, &SyncPoint::reached); }, points,
                                  os::Deadline::after(timeout_ns));
  return lost() ? VK_ERROR_DEVICE_LOST : in_time ? VK_SUCCESS : VK_TIMEOUT;
}

// Queues come and go only with the device, so no wait can see the list change.
void Engine::Parts::help_towards(const SyncPoint& point) {
  for (Queue* queue : queues_) {
    while (!point.reached() && queue->help_towards(point)) {
    }
  }
}

void Engine::Parts::add_queue(Queue& queue) {
  const std::lock_guard lock(mutex_);
  queues_.push_back(&queue);
}

void Engine::Parts::remove_queue(Queue& queue) noexcept {
  const std::lock_guard lock(mutex_);
  std::erase(queues_, &queue);
}

bool Engine::Parts::begin_execution() noexcept {
  const std::lock_guard lock(mutex_);
  if (loss_) return false;
  ++executing_queues_;
  watchdog_.enter();
  return true;
}

void Engine::Parts::end_execution() noexcept {
  const std::lock_guard lock(mutex_);
  watchdog_.leave();
  if (--executing_queues_ == 0 && loss_) {
    lost_.store(true, std::memory_order_release);
    notify_all();
  }
}

void Engine::Parts::declare_loss(observe::Loss loss) noexcept {
  const std::lock_guard lock(mutex_);
  if (loss_) return;
  loss_ = std::move(loss);
  write_log_line(LogLevel::Error, loss_->report.empty() ? "device lost: out of memory" : loss_->report.c_str());
  for (Queue* queue : queues_) queue->workers().cancel_all();
  notify_all();
}

void Engine::Parts::check_for_timeouts() {
  const std::lock_guard lock(mutex_);
  for (Queue* queue : queues_) queue->workers().interrupt_overdue_units(settings().timeout_ms * os::kNsPerMs);
}

void Engine::Parts::notify_all() noexcept {
  timelines.notify();
  events.notify();
  queries.notify();
}

}  // namespace scoria::exec
