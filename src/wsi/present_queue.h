#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "format/surface.h"
#include "wsi/frame_pacer.h"
#include "wsi/window.h"
#include "wsi/window_claim.h"

namespace scoria::wsi {

// Tracks a swapchain's images, each of which is in turn free, acquired by the application, and waiting to be shown.
// Thread-safe.
class PresentQueue {
 public:
  // `bind_image` is given each image's index and Presenter::memory_of_image, and returns its picture.
  PresentQueue(std::shared_ptr<Window> window, const PresenterInfo& info,
               FunctionRef<format::Surface(uint32_t, std::byte*)> bind_image);
  // Waits for the presents under way.
  ~PresentQueue();

  const Window& window() const { return *window_; }
  VkExtent2D extent() const { return extent_; }

  // With the results of vkAcquireNextImageKHR.
  VkResult acquire(uint64_t timeout_ns, uint32_t& index);
  // Takes back an acquired image that will not be shown.
  void release(uint32_t index);
  // No more images can be acquired. Those that wait for their turn are shown now, ahead of the next swapchain's.
  void retire();

  // The work for the device's queue that shows an acquired image, or leaves it with the pacer. If the work is destroyed
  // without having run, the image is free again.
  std::function<void()> present(uint32_t index, const Frame& frame, uint64_t present_id);
  // What is known so far of the presents and the window, as vkQueuePresentKHR reports it.
  VkResult status() const;
  VkResult wait_for_present(uint64_t present_id, uint64_t timeout_ns);

 private:
  struct Present;

  void take_from_application(uint32_t index);
  void schedule(const std::shared_ptr<const Present>& present) noexcept;
  void show(const Present& present) noexcept;
  void wait_until_shown() noexcept;
  void note_failure(const std::exception& error) noexcept;
  void finish_present(uint32_t index, uint64_t present_id);
  bool wait(std::unique_lock<std::mutex>& lock, uint64_t timeout_ns, FunctionRef<bool()> condition);

  const std::shared_ptr<Window> window_;
  std::optional<WindowClaim> claim_;  // empty once retired; guarded by mutex_
  const VkExtent2D extent_;
  std::vector<format::Surface> pictures_;

  std::mutex presenter_mutex_;  // presents may come from several queues
  const std::unique_ptr<Presenter> presenter_;
  uint64_t last_frame_number_ = 0;  // as the window counts them; guarded by presenter_mutex_
  std::atomic<uint32_t> last_shown_index_ = UINT32_MAX;
  std::atomic<bool> window_needs_repaint_ = true;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<uint32_t> free_;  // the longest free first
  std::vector<bool> is_acquired_;
  uint32_t pending_presents_ = 0;
  uint64_t last_present_id_ = 0;
  bool is_resized_ = false;
  VkResult failure_ = VK_SUCCESS;

  FramePacer pacer_;  // last, as its thread uses the rest
};

}  // namespace scoria::wsi
