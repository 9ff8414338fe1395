// What a window system does for a surface. Its libraries are loaded when they are first needed, which is never for
// making a surface: the loader makes each surface in every driver, so a failure there could break another driver.

#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "format/surface.h"
#include "wsi/damage.h"

struct wl_display;
struct wl_surface;
struct xcb_connection_t;

namespace scoria::wsi {

// Equal for all surfaces of one native window.
using NativeId = std::pair<const void*, uint32_t>;

struct PresenterInfo {
  VkExtent2D extent;
  VkCompositeAlphaFlagBitsKHR composite_alpha;
  // Of the swapchain's images, which are stored in rows.
  VkFormat format;
  uint32_t image_count;
  size_t image_bytes;
};

// How one image is to be shown.
struct Frame {
  Damage damage;  // where it differs from the image before
  bool is_paced;  // by a FIFO mode: at most one frame for each refresh of the screen
};

// Puts one swapchain's pictures on the screen. It may run on any thread, but on one at a time.
class Presenter {
 public:
  virtual ~Presenter() = default;

  // Zeroed memory for an image, if the window system can show it from there without a copy. It lasts as long as this.
  virtual std::byte* memory_of_image(uint32_t /*index*/) const { return nullptr; }

  // A picture in the presenter's memory can be drawn to again after wait_until_shown() or the next show(), and any
  // other on return. Throws Error if the window is gone.
  virtual void show(const format::Surface& picture, const Frame& frame) = 0;
  // show() may return while the window system is still at work. This waits for it, and throws as show() does.
  virtual void wait_until_shown() {}

  // The time that the caller must leave between paced frames. Zero if show() paces them itself, or nothing should.
  virtual uint64_t frame_interval_ns() noexcept { return 0; }
};

// Thread-safe. Its functions throw Error with VK_ERROR_SURFACE_LOST_KHR if the window or a library is missing.
class Window {
 public:
  virtual ~Window() = default;

  virtual NativeId native_id() const = 0;
  // Empty where the swapchain decides the size.
  virtual std::optional<VkExtent2D> extent() const { return std::nullopt; }
  // False, and not an error, if a library is missing.
  virtual bool can_present() const { return true; }
  virtual bool can_be_translucent() const { return true; }
  // Whether the application relies on a picture's requests having been sent when vkQueuePresentKHR returns.
  virtual bool needs_synchronous_present() const { return false; }

  // Only for the holder of the window's claim.
  virtual std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const = 0;

  // Numbers the frames of all of the surface's swapchains, from 1.
  uint64_t count_frame() { return ++frame_count_; }

 private:
  std::atomic<uint64_t> frame_count_ = 0;
};

std::shared_ptr<Window> make_headless_window();
std::shared_ptr<Window> make_wayland_window(wl_display* display, wl_surface* surface);
std::shared_ptr<Window> make_xcb_window(xcb_connection_t* connection, uint32_t window);
// `display` is Xlib's Display.
std::shared_ptr<Window> make_xlib_window(void* display, uint32_t window);

// Whether a window of that kind could be presented to.
bool can_present_to_wayland();
bool can_present_to_xcb_visual(xcb_connection_t* connection, uint32_t visual);
bool can_present_to_xlib_visual(void* display, uint32_t visual);

}  // namespace scoria::wsi
