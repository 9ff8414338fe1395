// What a window system does for a surface. Its libraries are loaded when a surface needs them, never before.

#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "format/surface.h"

struct wl_display;
struct wl_surface;
struct xcb_connection_t;

namespace scoria::wsi {

// Equal for all surfaces of one native window.
using NativeId = std::pair<const void*, uint32_t>;

struct PresenterInfo {
  VkExtent2D extent;
  bool is_opaque;
};

// Puts one swapchain's pictures on the screen, one at a time. It may run on any thread.
class Presenter {
 public:
  virtual ~Presenter() = default;

  // Copies the picture, so that it can be drawn to again on return. `paced`: first wait until the window system asks
  // for a frame. Throws Error if the window is gone.
  virtual void show(const format::Surface& picture, bool paced) = 0;
};

// Thread-safe. Its functions throw Error with VK_ERROR_SURFACE_LOST_KHR if the window is gone.
class Window {
 public:
  virtual ~Window() = default;

  virtual NativeId native_id() const = 0;
  // Empty where the swapchain decides the size.
  virtual std::optional<VkExtent2D> extent() const { return std::nullopt; }
  virtual bool can_present() const { return true; }
  virtual bool can_be_translucent() const { return true; }
  // Whether the application relies on a picture's requests having been sent when vkQueuePresentKHR returns.
  virtual bool needs_prompt_present() const { return false; }

  // Only for the holder of the window's claim.
  virtual std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const = 0;
};

std::shared_ptr<Window> make_headless_window();
std::shared_ptr<Window> make_wayland_window(wl_display* display, wl_surface* surface);
std::shared_ptr<Window> make_xcb_window(xcb_connection_t* connection, uint32_t window);

bool can_present_to_visual(xcb_connection_t* connection, uint32_t visual);
xcb_connection_t* connection_of_xlib_display(void* display);

}  // namespace scoria::wsi
