#pragma once

#include "wsi/window.h"

namespace scoria::wsi {

// Marks a native window as having a swapchain that is not retired; it may have only one
// (see VK_ERROR_NATIVE_WINDOW_IN_USE_KHR). Throws Error if it has one already.
class WindowClaim {
 public:
  explicit WindowClaim(const Window& window);
  ~WindowClaim();
  WindowClaim(const WindowClaim&) = delete;
  WindowClaim& operator=(const WindowClaim&) = delete;

 private:
  NativeId id_;
};

}  // namespace scoria::wsi
