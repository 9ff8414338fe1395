#pragma once

#include <atomic>

namespace scoria::exec {

// The state of a VkEvent. Any thread may read it. Change it with Engine::set_event or Executor::set_event, which wake
// the queues that wait for it.
class Event {
 public:
  bool is_set() const { return is_set_; }

 private:
  friend class DeviceState;

  std::atomic<bool> is_set_ = false;
};

}  // namespace scoria::exec
