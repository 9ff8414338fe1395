#pragma once

#include <vector>

#include "api/harness.h"

namespace scoria::test {

// A device with the surface extension of one window system, and all of the swapchain's.
Gpu presenting_gpu(const char* surface_extension);

// Each pixel differs from its neighbours, and each frame from the one before. Alpha is not 255.
std::vector<Rgba8> test_card(VkExtent2D extent, uint32_t frame);
std::vector<Rgba8> without_alpha(std::vector<Rgba8> pixels);
// `pixels` with those rectangles taken from `source`.
std::vector<Rgba8> patched(std::vector<Rgba8> pixels, const std::vector<Rgba8>& source, VkExtent2D extent,
                           const std::vector<VkRectLayerKHR>& rectangles);

struct ScreenInfo {
  VkExtent2D extent = {37, 22};
  VkFormat format = VK_FORMAT_B8G8R8A8_UNORM;
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  VkSwapchainCreateFlagsKHR flags = 0;
  VkSwapchainKHR old = VK_NULL_HANDLE;
  const void* next = nullptr;
  VkCompositeAlphaFlagBitsKHR alpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
};

VkSwapchainCreateInfoKHR swapchain_info(VkSurfaceKHR surface, const ScreenInfo& info = {});

// A swapchain of three images.
class Screen {
 public:
  Screen(Gpu& gpu, VkSurfaceKHR surface, const ScreenInfo& info = {});
  ~Screen();
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;

  VkSwapchainKHR handle() const { return handle_; }
  const Image& image(uint32_t index) const { return images_.at(index); }

  // Also brings the image into the general layout.
  VkResult acquire(uint32_t& index, uint64_t timeout_ns = UINT64_MAX);
  // Waits until the queue is idle. Unless X11 paces the picture, it has then been shown.
  VkResult present(uint32_t index, const void* next = nullptr);
  // Acquires an image, fills it with the test card and presents it. Gives the first result that is an error, if any.
  VkResult show_test_card(uint32_t frame, const void* next = nullptr);
  // The same for these pixels, of which only those in the rectangles differ from the picture before.
  VkResult show_changes(const std::vector<Rgba8>& pixels, const std::vector<VkRectLayerKHR>& rectangles);

 private:
  VkResult show(std::vector<Rgba8> pixels, const void* next);

  Gpu& gpu_;
  ScreenInfo info_;
  VkSwapchainKHR handle_ = VK_NULL_HANDLE;
  std::vector<Image> images_;
};

// Destroys a surface at the end of the scope, which must come after its swapchains and before its window.
struct SurfaceOwner {
  ~SurfaceOwner() { vkDestroySurfaceKHR(instance, handle, nullptr); }
  VkInstance instance;
  VkSurfaceKHR handle = VK_NULL_HANDLE;
};

}  // namespace scoria::test
