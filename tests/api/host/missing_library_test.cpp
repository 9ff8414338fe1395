// The loader makes each surface in every driver, and before 1.4.310 fails the call if any one driver does. So a missing
// library must not show until the application asks about presenting with Scoria.

#include <fstream>

#include "api/harness.h"

// These come last because Xlib defines macros with common names.
#include <X11/Xlib.h>
#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xlib.h>
#include <xcb/xcb.h>
// It needs the header above.
#include <vulkan/vulkan_xcb.h>

namespace scoria::test {

TEST_CASE("without a window system's libraries, surfaces can be made and are not supported") {
  const TemporaryFolder folder;
  for (const char* name : {"libX11-xcb.so.1", "libxcb.so.1", "libwayland-client.so.0"}) {
    std::ofstream(folder / name) << "not a library";
  }
  const Environment environment = {"LD_LIBRARY_PATH=" + folder.path(), "VK_LOADER_LAYERS_DISABLE=~implicit~"};
  const ProcessResult child = in_child_process(environment, [] {
    const Instance instance(
        {.extensions = {"VK_KHR_surface", "VK_KHR_xlib_surface", "VK_KHR_xcb_surface", "VK_KHR_wayland_surface"}});
    VkPhysicalDevice device = instance.physical_device();
    void* const unused = &device;  // with no library, nothing can look at a connection
    const VkXlibSurfaceCreateInfoKHR xlib{
        .sType = VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, .dpy = static_cast<Display*>(unused), .window = 1};
    const VkXcbSurfaceCreateInfoKHR xcb{.sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                        .connection = static_cast<xcb_connection_t*>(unused),
                                        .window = 1};
    const VkWaylandSurfaceCreateInfoKHR wayland{.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                .display = static_cast<wl_display*>(unused),
                                                .surface = static_cast<wl_surface*>(unused)};
    VkSurfaceKHR surfaces[3] = {};
    VK_CHECK(vkCreateXlibSurfaceKHR(instance, &xlib, nullptr, &surfaces[0]));
    VK_CHECK(vkCreateXcbSurfaceKHR(instance, &xcb, nullptr, &surfaces[1]));
    VK_CHECK(vkCreateWaylandSurfaceKHR(instance, &wayland, nullptr, &surfaces[2]));

    CHECK_FALSE(vkGetPhysicalDeviceXlibPresentationSupportKHR(device, 0, xlib.dpy, 1));
    CHECK_FALSE(vkGetPhysicalDeviceXcbPresentationSupportKHR(device, 0, xcb.connection, 1));
    CHECK_FALSE(vkGetPhysicalDeviceWaylandPresentationSupportKHR(device, 0, wayland.display));
    VkSurfaceCapabilitiesKHR capabilities{};
    CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device, surfaces[0], &capabilities) == VK_ERROR_SURFACE_LOST_KHR);
    for (VkSurfaceKHR surface : surfaces) {
      VkBool32 supported = VK_TRUE;
      CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(device, 0, surface, &supported) == VK_SUCCESS);
      CHECK_FALSE(supported);
      vkDestroySurfaceKHR(instance, surface, nullptr);
    }
  });
  CHECK(contains(child.errors, "libX11-xcb.so.1"));
}

}  // namespace scoria::test
