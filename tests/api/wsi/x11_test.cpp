#include <cstdlib>
#include <memory>

#include "api/wsi/screen.h"
#include "api/wsi/server.h"

// These come last because Xlib defines macros with common names.
#include <X11/Xlib-xcb.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace scoria::test {
namespace {

constexpr VkExtent2D kSize = ScreenInfo().extent;

// An X server of our own, with one window.
class Desktop {
 public:
  explicit Desktop(bool shared_memory = true)
      : server_({"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "96x64x24",
                 shared_memory ? "+extension" : "-extension", "MIT-SHM"},
                folder_ / "display", folder_ / "display"),
        display_(XOpenDisplay((":" + std::to_string(std::stoi(read_file(folder_ / "display")))).c_str()),
                 XCloseDisplay) {
    REQUIRE(display_ != nullptr);
    window_ = XCreateSimpleWindow(display(), DefaultRootWindow(display()), 0, 0, kSize.width, kSize.height, 0, 0, 0);
    XMapWindow(display(), window_);
    XSync(display(), False);
  }

  Display* display() const { return display_.get(); }
  xcb_connection_t* connection() const { return XGetXCBConnection(display()); }
  xcb_window_t window() const { return window_; }

  void create_surface(SurfaceOwner& surface, bool through_xlib = false) const {
    const VkXlibSurfaceCreateInfoKHR xlib{
        .sType = VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, .dpy = display(), .window = window()};
    const VkXcbSurfaceCreateInfoKHR xcb{
        .sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, .connection = connection(), .window = window()};
    VK_CHECK(through_xlib ? vkCreateXlibSurfaceKHR(surface.instance, &xlib, nullptr, &surface.handle)
                          : vkCreateXcbSurfaceKHR(surface.instance, &xcb, nullptr, &surface.handle));
  }

  std::vector<Rgba8> read_window(VkExtent2D size) const {
    xcb_get_image_reply_t* reply = xcb_get_image_reply(
        connection(),
        xcb_get_image(connection(), XCB_IMAGE_FORMAT_Z_PIXMAP, window(), 0, 0, size.width, size.height, ~0u), nullptr);
    REQUIRE(reply != nullptr);
    std::vector<Rgba8> pixels(size.width * size.height);
    const uint8_t* bytes = xcb_get_image_data(reply);
    for (size_t i = 0; i < pixels.size(); ++i) pixels[i] = {bytes[4 * i + 2], bytes[4 * i + 1], bytes[4 * i], 255};
    std::free(reply);
    return pixels;
  }

 private:
  TemporaryFolder folder_;
  Server server_;
  std::unique_ptr<Display, int (*)(Display*)> display_;
  xcb_window_t window_ = 0;
};

}  // namespace

TEST_CASE("an X11 window shows each frame exactly") {
  const auto [through_xlib, shared_memory] = GENERATE(table<bool, bool>({{false, true}, {true, true}, {false, false}}));
  CAPTURE(through_xlib, shared_memory);
  const Desktop desktop(shared_memory);
  Gpu gpu = presenting_gpu(through_xlib ? "VK_KHR_xlib_surface" : "VK_KHR_xcb_surface");
  SurfaceOwner surface{gpu.instance()};
  desktop.create_surface(surface, through_xlib);

  uint32_t frame = 0;
  for (const VkFormat format : {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM}) {
    Screen screen(gpu, surface.handle, {.format = format});
    for (int round = 0; round < 4; ++round, ++frame) {
      CHECK(screen.show_test_card(frame) == VK_SUCCESS);
      CHECK(desktop.read_window(kSize) == without_alpha(test_card(kSize, frame)));
    }
  }
}

TEST_CASE("a resized X11 window makes its swapchain suboptimal") {
  const Desktop desktop;
  Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
  SurfaceOwner surface{gpu.instance()};
  desktop.create_surface(surface);
  Screen before(gpu, surface.handle);
  CHECK(before.show_test_card(0) == VK_SUCCESS);

  XResizeWindow(desktop.display(), desktop.window(), 80, 50);
  XSync(desktop.display(), False);
  CHECK(before.show_test_card(1) == VK_SUBOPTIMAL_KHR);
  CHECK(desktop.read_window(kSize) == without_alpha(test_card(kSize, 1)));

  VkSurfaceCapabilitiesKHR capabilities;
  VK_CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device(), surface.handle, &capabilities));
  Screen after(gpu, surface.handle, {.extent = capabilities.currentExtent, .old = before.handle()});
  CHECK(after.show_test_card(2) == VK_SUCCESS);
  CHECK(desktop.read_window({80, 50}) == without_alpha(test_card({80, 50}, 2)));
}

TEST_CASE("an X11 window takes one swapchain at a time, through whichever surface") {
  const Desktop desktop;
  Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
  SurfaceOwner first{gpu.instance()};
  SurfaceOwner second{gpu.instance()};
  desktop.create_surface(first);
  desktop.create_surface(second);
  {
    Screen holder(gpu, first.handle);
    const VkSwapchainCreateInfoKHR info = swapchain_info(second.handle);
    VkSwapchainKHR refused = VK_NULL_HANDLE;
    CHECK(vkCreateSwapchainKHR(gpu, &info, nullptr, &refused) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(holder.show_test_card(0) == VK_SUCCESS);
  }
  CHECK(Screen(gpu, second.handle).show_test_card(1) == VK_SUCCESS);
}

TEST_CASE("a destroyed X11 window loses the surface and not the device") {
  const Desktop desktop;
  Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
  SurfaceOwner surface{gpu.instance()};
  desktop.create_surface(surface);
  VkBool32 supported = VK_FALSE;
  VK_CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physical_device(), 0, surface.handle, &supported));
  CHECK(supported == VK_TRUE);
  Screen screen(gpu, surface.handle);
  uint32_t index = 0;
  VK_CHECK(screen.acquire(index));

  XDestroyWindow(desktop.display(), desktop.window());
  XSync(desktop.display(), False);
  screen.present(index);  // it may return before it finds out
  CHECK(screen.acquire(index) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(vkDeviceWaitIdle(gpu) == VK_SUCCESS);
}

}  // namespace scoria::test
