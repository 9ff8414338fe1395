#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <span>

#include "api/device/object.h"
#include "exec/queue.h"

namespace scoria::api {

class Device;

class Queue : public ObjectOf<VkQueue> {
 public:
  Queue(Device& device, uint32_t family, uint32_t index);

  Device& device() const { return device_; }

  // VK_SUCCESS or VK_ERROR_DEVICE_LOST. If it throws, nothing has happened.
  VkResult submit(std::list<exec::Submission> submissions);

  // Submits an exec::Submission::action, which waits for the binary semaphores and then signals the fences. A fence
  // may be VK_NULL_HANDLE.
  VkResult submit_action(std::function<void(exec::Executor&)> action, std::span<const VkSemaphore> waits = {},
                         std::span<const VkFence> fences = {});

  VkResult wait_idle() { return queue_->wait_idle(); }
  bool is_idle() const { return queue_->is_idle(); }
  // Only once the device is lost.
  exec::Checkpoints checkpoints() const { return queue_->checkpoints(); }

 private:
  Device& device_;
  std::unique_ptr<exec::Queue> queue_;
};

}  // namespace scoria::api
