#pragma once

#include <memory>
#include <utility>

#include "api/device/object.h"
#include "wsi/window.h"

namespace scoria::api {

class Surface : public ObjectOf<VkSurfaceKHR> {
 public:
  explicit Surface(std::shared_ptr<wsi::Window> window) : window_(std::move(window)) {}

  const std::shared_ptr<wsi::Window>& window() const { return window_; }

 private:
  std::shared_ptr<wsi::Window> window_;
};

inline constexpr VkFormat kSurfaceFormats[] = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB,
                                               VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB};

}  // namespace scoria::api
