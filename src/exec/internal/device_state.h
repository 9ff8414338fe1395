#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "exec/event.h"
#include "exec/internal/watchdog.h"
#include "exec/timeline.h"
#include "observe/checks/hazard_tracker.h"
#include "observe/loss_report.h"
#include "observe/profile.h"
#include "platform/os/change_signal.h"
#include "runtime/scheduler.h"

namespace scoria::exec {

class SubmissionQueue;

// What the queues of a device share, and what stands behind Engine. Thread-safe.
class DeviceState {
 public:
  DeviceState();

  runtime::Scheduler scheduler;
  std::unique_ptr<observe::Profile> profile;        // null unless scoria-run asks for one
  std::unique_ptr<observe::HazardTracker> hazards;  // null without SCORIA_CHECK=hazards

  // Notified after each change of a timeline, an event or a query's availability, and all three after a loss. They are
  // separate so that a timestamp does not wake a thread that waits for a fence.
  os::ChangeSignal timelines;
  os::ChangeSignal events;
  os::ChangeSignal queries;

  // As in Engine.
  VkResult wait_for_all(std::span<const SyncPoint> points, uint64_t timeout_ns);
  VkResult wait_for_any(std::span<const SyncPoint> points, uint64_t timeout_ns);
  void set_event(Event& event, bool is_set);
  void note_seen(const Timeline& timeline, uint64_t value) const;

  // Waits on `timelines` for a condition that depends on those points. False if the deadline came first.
  bool wait_until(FunctionRef<bool()> condition, std::span<const SyncPoint> points, os::Deadline deadline);

  void add_queue(SubmissionQueue& queue);
  void remove_queue(SubmissionQueue& queue) noexcept;
  void start_watchdog() { watchdog_.start(); }
  // Makes every waiting thread check its condition again.
  void notify_all() noexcept;

  // A queue touches the application's objects only between these two. False if the device is being lost: run nothing.
  bool begin_execution() noexcept;
  void end_execution() noexcept;

  // Call while executing. The first loss is logged and cancels all queues. The application learns of it only when all
  // have stopped, because it may then destroy anything.
  void declare_loss(observe::Loss loss) noexcept;
  bool lost() const { return lost_.load(std::memory_order_acquire); }
  // Null unless lost.
  const observe::Loss* loss() const { return lost() ? &*loss_ : nullptr; }
  // True for one caller, once the device is lost.
  bool take_loss_report() { return lost() && !loss_reported_.exchange(true); }
  bool has_loss_report() const { return lost() && !loss_reported_; }

 private:
  void run_submissions_for(const SyncPoint& point);
  VkResult end_wait(std::span<const SyncPoint> points, bool in_time) const;
  void check_for_timeouts();

  std::mutex mutex_;
  std::vector<SubmissionQueue*> queues_;
  uint32_t executing_queues_ = 0;
  std::optional<observe::Loss> loss_;
  std::atomic<bool> lost_ = false;
  std::atomic<bool> loss_reported_ = false;
  Watchdog watchdog_;  // last, as its thread uses the rest
};

// How long a thread polls before it sleeps: about what it costs to sleep and be woken.
inline constexpr uint64_t kSpinNs = 50'000;

}  // namespace scoria::exec
