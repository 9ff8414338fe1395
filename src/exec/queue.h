#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <list>

#include "base/debug_name.h"
#include "exec/submission.h"
#include "observe/checkpoint.h"

namespace scoria::exec {

// How reports and traces name a queue.
struct QueueIdentity {
  uint32_t family = 0;
  uint32_t index = 0;
  DebugName name;
};

// The last checkpoints before the first command that had not started, and the first that had not finished.
struct Checkpoints {
  observe::Checkpoint started;
  observe::Checkpoint finished;
};

// Runs submissions one at a time, in the order of their arrival. Engine::create_queue makes one.
//
// Threading: any thread may call any member at any time. The queue starts a thread of its own at its first submission.
class Queue {
 public:
  // Cancels what has not finished, and returns when nothing of it runs any more.
  virtual ~Queue() = default;

  // Never waits for device work. If it throws, nothing was submitted and no semaphore has changed.
  virtual void submit(std::list<Submission> submissions) = 0;
  // Waits for all that has been submitted so far. VK_SUCCESS or VK_ERROR_DEVICE_LOST.
  virtual VkResult wait_idle() = 0;
  // Whether all that has been submitted so far has finished.
  virtual bool is_idle() = 0;

  // Where the queue stopped. Call it only once the device is lost.
  virtual Checkpoints checkpoints() const = 0;
};

}  // namespace scoria::exec
