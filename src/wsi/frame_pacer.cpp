#include "wsi/frame_pacer.h"

#include <algorithm>
#include <utility>

#include "platform/os/thread.h"

namespace scoria::wsi {

FramePacer::~FramePacer() {
  stop_pacing();
  if (thread_.joinable()) thread_.join();
}

void FramePacer::add(std::function<void()> show, uint64_t interval_ns) {
  std::unique_lock lock(mutex_);
  if (!is_pacing_) changed_.wait(lock, [&] { return frames_.empty(); });
  if (!is_pacing_ || (interval_ns == 0 && frames_.empty())) {
    lock.unlock();
    show();
    return;
  }
  if (!thread_.joinable()) thread_ = os::start_thread("scoria-present", [this] { show_frames(); });
  // Counted from when the last frame was due and not from when it was shown, so that delays do not add up. A late frame
  // is shown at once: the clock is not in step with the monitor, so waiting for a next tick would gain nothing.
  last_due_ = std::max(Clock::now(), last_due_ + std::chrono::nanoseconds(interval_ns));
  frames_.push_back({std::move(show), last_due_});
  changed_.notify_all();
}

void FramePacer::stop_pacing() {
  std::unique_lock lock(mutex_);
  is_pacing_ = false;
  changed_.notify_all();
  changed_.wait(lock, [&] { return frames_.empty(); });
}

void FramePacer::show_frames() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return !frames_.empty() || !is_pacing_; });
    if (frames_.empty()) return;
    WaitingFrame& frame = frames_.front();
    changed_.wait_until(lock, frame.due, [&] { return !is_pacing_; });
    lock.unlock();
    std::exchange(frame.show, nullptr)();
    lock.lock();
    frames_.pop_front();
    changed_.notify_all();
  }
}

}  // namespace scoria::wsi
