#pragma once

#include <vulkan/vulkan_core.h>

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "format/surface.h"
#include "wsi/window.h"
#include "wsi/window_claim.h"

namespace scoria::wsi {

// The round that a swapchain's images make: free, with the application, waiting to be shown, and free again.
// Thread-safe.
class PresentQueue {
 public:
  PresentQueue(std::shared_ptr<Window> window, const PresenterInfo& info, std::vector<format::Surface> pictures);
  // Waits for the presents under way.
  ~PresentQueue();

  const Window& window() const { return *window_; }

  // With the results of vkAcquireNextImageKHR.
  VkResult acquire(uint64_t timeout_ns, uint32_t& index);
  // Takes back an acquired image that will not be shown.
  void release(uint32_t index);
  // No more images can be acquired.
  void retire();

  // The work that shows an acquired image. The image is free again when the work is destroyed, whether or not it ran.
  std::function<void()> present(uint32_t index, bool paced, uint64_t present_id);
  // What is known so far of the presents and the window, as vkQueuePresentKHR reports it.
  VkResult status() const;
  VkResult wait_for_present(uint64_t present_id, uint64_t timeout_ns);

 private:
  class Present;

  void take_from_application(uint32_t index);
  void show(uint32_t index, bool paced);
  void finish_present(uint32_t index, uint64_t present_id);
  bool wait(std::unique_lock<std::mutex>& lock, uint64_t timeout_ns, FunctionRef<bool()> condition);

  const std::shared_ptr<Window> window_;
  std::optional<WindowClaim> claim_;  // empty once retired; guarded by mutex_
  const VkExtent2D extent_;
  const std::vector<format::Surface> pictures_;

  std::mutex presenter_mutex_;  // presents may come from several queues
  const std::unique_ptr<Presenter> presenter_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<uint32_t> free_;  // the longest free first
  std::vector<bool> is_acquired_;
  uint32_t pending_presents_ = 0;
  uint64_t last_present_id_ = 0;
  bool is_resized_ = false;
  VkResult failure_ = VK_SUCCESS;
};

}  // namespace scoria::wsi
