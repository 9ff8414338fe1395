#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <span>

#include "api/device/object.h"
#include "exec/submission.h"

namespace scoria::exec {
class Queue;
}

namespace scoria::api {

class Device;

class Queue : public ObjectOf<VkQueue> {
 public:
  Queue(Device& device, uint32_t family, uint32_t index);
  ~Queue();

  Device& device() const { return device_; }
  exec::Queue& executing_queue() const { return *queue_; }

  // VK_SUCCESS or VK_ERROR_DEVICE_LOST. If it throws, nothing has happened.
  VkResult submit(std::list<exec::Submission> submissions);

  // As exec::Submission::action, after waiting for binary semaphores. Fences may be VK_NULL_HANDLE.
  VkResult submit_action(std::function<void(exec::Executor&)> action, std::span<const VkSemaphore> waits = {},
                         std::span<const VkFence> fences = {});

  VkResult wait_idle();

 private:
  Device& device_;
  std::unique_ptr<exec::Queue> queue_;
};

}  // namespace scoria::api
