#include "api/wsi/screen.h"

#include <algorithm>
#include <utility>

namespace scoria::test {

Gpu presenting_gpu(const char* surface_extension) {
  VkPhysicalDevicePresentIdFeaturesKHR ids{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, nullptr, VK_TRUE};
  VkPhysicalDevicePresentWaitFeaturesKHR waits{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, &ids,
                                               VK_TRUE};
  VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, &waits, VK_TRUE};
  return Gpu({.extensions = {"VK_KHR_swapchain", "VK_KHR_swapchain_mutable_format", "VK_EXT_swapchain_maintenance1",
                             "VK_KHR_present_id", "VK_KHR_present_wait", "VK_KHR_incremental_present"},
              .features = &maintenance,
              .instance_extensions = {"VK_KHR_surface", "VK_KHR_get_surface_capabilities2",
                                      "VK_EXT_surface_maintenance1", surface_extension}});
}

std::vector<Rgba8> test_card(VkExtent2D extent, uint32_t frame) {
  std::vector<Rgba8> pixels;
  for (uint32_t y = 0; y < extent.height; ++y) {
    for (uint32_t x = 0; x < extent.width; ++x) {
      pixels.push_back({uint8_t(5 * x), uint8_t(7 * y), uint8_t(40 * frame + 3), 100});
    }
  }
  return pixels;
}

std::vector<Rgba8> without_alpha(std::vector<Rgba8> pixels) {
  for (Rgba8& pixel : pixels) pixel.a = 255;
  return pixels;
}

std::vector<Rgba8> patched(std::vector<Rgba8> pixels, const std::vector<Rgba8>& source, VkExtent2D extent,
                           const std::vector<VkRectLayerKHR>& rectangles) {
  for (const auto& [offset, size, layer] : rectangles) {
    for (uint32_t y = offset.y; y < offset.y + size.height; ++y) {
      const size_t first = y * extent.width + offset.x;
      std::copy_n(&source[first], size.width, &pixels[first]);
    }
  }
  return pixels;
}

VkSwapchainCreateInfoKHR swapchain_info(VkSurfaceKHR surface, const ScreenInfo& info) {
  return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
          .pNext = info.next,
          .flags = info.flags,
          .surface = surface,
          .minImageCount = 3,
          .imageFormat = info.format,
          .imageExtent = info.extent,
          .imageArrayLayers = 1,
          .imageUsage =
              VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
          .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
          .compositeAlpha = info.alpha,
          .presentMode = info.mode,
          .oldSwapchain = info.old};
}

Screen::Screen(Gpu& gpu, VkSurfaceKHR surface, const ScreenInfo& info) : gpu_(gpu), info_(info) {
  const VkSwapchainCreateInfoKHR create_info = swapchain_info(surface, info);
  VK_CHECK(vkCreateSwapchainKHR(gpu, &create_info, nullptr, &handle_));
  for (VkImage image : enumerate<VkImage>(vkGetSwapchainImagesKHR, VkDevice(gpu), handle_)) {
    images_.push_back({.handle = image,
                       .aspects = VK_IMAGE_ASPECT_COLOR_BIT,
                       .info = {info.format, info.extent.width, info.extent.height}});
  }
}

Screen::~Screen() {
  vkDeviceWaitIdle(gpu_);
  vkDestroySwapchainKHR(gpu_, handle_, nullptr);
}

VkResult Screen::acquire(uint32_t& index, uint64_t timeout_ns) {
  VkFence ready = gpu_.fence();
  const VkResult result = vkAcquireNextImageKHR(gpu_, handle_, timeout_ns, VK_NULL_HANDLE, ready, &index);
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;
  VK_CHECK(vkWaitForFences(gpu_, 1, &ready, VK_TRUE, UINT64_MAX));
  gpu_.run([&](Commands commands) {
    commands.transition(image(index), image(index).range(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
  });
  return result;
}

VkResult Screen::present(uint32_t index, const void* next) {
  VkCommandBuffer hand_over = gpu_.record([&](Commands commands) {
    commands.transition(image(index), image(index).range(), VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
  VkSemaphore drawn = gpu_.semaphore();
  const VkSubmitInfo submit{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .commandBufferCount = 1,
                            .pCommandBuffers = &hand_over,
                            .signalSemaphoreCount = 1,
                            .pSignalSemaphores = &drawn};
  VK_CHECK(vkQueueSubmit(gpu_.queue(), 1, &submit, VK_NULL_HANDLE));
  const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, next, 1, &drawn, 1, &handle_, &index};
  const VkResult result = vkQueuePresentKHR(gpu_.queue(), &info);
  VK_CHECK(vkQueueWaitIdle(gpu_.queue()));
  return result;
}

VkResult Screen::show_test_card(uint32_t frame, const void* next) { return show(test_card(info_.extent, frame), next); }

VkResult Screen::show_changes(const std::vector<Rgba8>& pixels, const std::vector<VkRectLayerKHR>& rectangles) {
  const VkPresentRegionKHR region{count_of(rectangles), rectangles.data()};
  const VkPresentRegionsKHR regions{VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, nullptr, 1, &region};
  return show(pixels, &regions);
}

VkResult Screen::show(std::vector<Rgba8> pixels, const void* next) {
  uint32_t index = 0;
  if (const VkResult result = acquire(index); result < 0) return result;
  if (info_.format == VK_FORMAT_B8G8R8A8_UNORM || info_.format == VK_FORMAT_B8G8R8A8_SRGB) {
    for (Rgba8& pixel : pixels) std::swap(pixel.r, pixel.b);
  }
  gpu_.write(image(index), pixels);
  return present(index, next);
}

}  // namespace scoria::test
