#pragma once

#include "wsi/window.h"

namespace scoria::wsi {

// A native window has one swapchain at most that is not retired. Throws Error if the window has a claim already.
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
