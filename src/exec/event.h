#pragma once

#include <atomic>
#include <cstdint>

namespace scoria::exec {

// The state of a VkEvent. Any thread may read it. Change it with Engine::set_event or Executor::set_event, which wake
// the queues that wait for it.
class Event {
 public:
  bool is_set() const { return is_set_; }

  // For SCORIA_CHECK=hazards: the tracker's time when a queue last set it, or 0 if the host did.
  std::atomic<uint64_t> set_time = 0;

 private:
  friend class DeviceState;

  std::atomic<bool> is_set_ = false;
};

}  // namespace scoria::exec
