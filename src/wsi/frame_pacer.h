#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

namespace scoria::wsi {

// Shows a swapchain's frames in order, and at most one paced frame in each interval. A frame that has to wait does so
// on the pacer's own thread, so that the device's queue can go on to the next one. Thread-safe.
class FramePacer {
 public:
  FramePacer() = default;
  ~FramePacer();
  FramePacer(const FramePacer&) = delete;
  FramePacer& operator=(const FramePacer&) = delete;

  // Calls `show`, which must not throw, once the frames before have been shown and the interval since the last of them
  // has passed. An interval of zero with no frame waiting means at once, on this thread. Throws std::bad_alloc.
  void add(std::function<void()> show, uint64_t interval_ns);

  // Shows the waiting frames without delay, and returns when that is done. Later frames are not paced.
  void stop_pacing();

 private:
  using Clock = std::chrono::steady_clock;

  struct WaitingFrame {
    std::function<void()> show;
    Clock::time_point due;
  };

  void show_frames();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<WaitingFrame> frames_;  // the first stays until it has been shown
  Clock::time_point last_due_ = Clock::time_point::min();
  bool is_pacing_ = true;
  std::thread thread_;  // started by the first paced frame
};

}  // namespace scoria::wsi
