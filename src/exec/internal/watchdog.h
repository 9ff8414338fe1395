#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>

#include "platform/os/change_signal.h"

namespace scoria::exec {

// A thread that calls `check` several times for each timeout while the device is busy, and sleeps while it is idle.
class Watchdog {
 public:
  // A timeout of 0 turns it off.
  Watchdog(uint64_t timeout_ms, std::function<void()> check);
  ~Watchdog();

  // Call before any work. Throws std::bad_alloc.
  void start();

  // Call them before and after each submission. Those of several queues may overlap.
  void enter() noexcept;
  void leave() noexcept { --busy_; }

 private:
  void thread_main();

  uint64_t timeout_ms_;
  std::function<void()> check_;
  std::atomic<uint32_t> busy_ = 0;
  std::atomic<bool> dormant_ = false;
  std::atomic<bool> closing_ = false;
  os::ChangeSignal changes_;
  std::mutex start_mutex_;
  std::thread thread_;
};

}  // namespace scoria::exec
