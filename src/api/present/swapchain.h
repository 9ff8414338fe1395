#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "api/device/object.h"
#include "api/resource/host_pages.h"
#include "api/resource/image.h"
#include "wsi/present_queue.h"

namespace scoria::api {

class Swapchain : public ObjectOf<VkSwapchainKHR> {
 public:
  Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info);

  uint32_t image_count() const { return static_cast<uint32_t>(images_.size()); }
  const Image& image(uint32_t index) const { return images_[index]->image; }
  // Gives another image the memory of one of ours. Throws Error if it does not fit.
  void bind_alias(Image& alias, uint32_t index) const;

  wsi::PresentQueue& presents() { return presents_; }
  VkPresentModeKHR present_mode() const { return present_mode_; }
  void set_present_mode(VkPresentModeKHR mode) { present_mode_ = mode; }

 private:
  struct BoundImage {
    BoundImage(Device& device, const VkImageCreateInfo& info) : image(device, info) {}
    Image image;
    std::optional<HostPages> pages;
  };

  static std::vector<std::unique_ptr<BoundImage>> make_images(Device& device, const VkSwapchainCreateInfoKHR& info);
  // The memory is the presenter's, or null.
  format::Surface bind(uint32_t index, std::byte* memory);

  std::vector<std::unique_ptr<BoundImage>> images_;
  wsi::PresentQueue presents_;  // after the images, which its presents read
  VkPresentModeKHR present_mode_;
};

}  // namespace scoria::api
