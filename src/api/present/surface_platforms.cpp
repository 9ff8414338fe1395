// Making and destroying the surfaces of each window system.

#include "api/device/instance.h"
#include "api/present/surface.h"
#include "api/registry/entry_point.h"

// These come last because Xlib defines macros with common names.
#include <X11/Xlib.h>
#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xlib.h>
#include <xcb/xcb.h>
// It needs the header above.
#include <vulkan/vulkan_xcb.h>

namespace scoria::api {
namespace {

auto window_of(const VkHeadlessSurfaceCreateInfoEXT& /*info*/) { return wsi::make_headless_window(); }
auto window_of(const VkWaylandSurfaceCreateInfoKHR& info) {
  return wsi::make_wayland_window(info.display, info.surface);
}
auto window_of(const VkXcbSurfaceCreateInfoKHR& info) { return wsi::make_xcb_window(info.connection, info.window); }

auto window_of(const VkXlibSurfaceCreateInfoKHR& info) {
  return wsi::make_xlib_window(info.dpy, static_cast<uint32_t>(info.window));
}

template <typename Info>
void create_surface(Instance& instance, const Info& info, const VkAllocationCallbacks* callbacks,
                    VkSurfaceKHR& handle) {
  const Allocator allocator = instance.allocator().overridden_by(callbacks);
  handle = allocator.make<Surface>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, window_of(info))->handle();
}

void destroy_surface(Instance& instance, Surface* surface, const VkAllocationCallbacks* callbacks) {
  instance.allocator().overridden_by(callbacks).destroy(surface);
}

// Every queue family can present.
VkBool32 supports_wayland(PhysicalDevice&, uint32_t /*family*/, wl_display* /*display*/) {
  return wsi::can_present_to_wayland();
}

VkBool32 supports_xcb(PhysicalDevice&, uint32_t /*family*/, xcb_connection_t* connection, xcb_visualid_t visual) {
  return wsi::can_present_to_xcb_visual(connection, visual);
}

VkBool32 supports_xlib(PhysicalDevice&, uint32_t /*family*/, Display* display, VisualID visual) {
  return wsi::can_present_to_xlib_visual(display, static_cast<uint32_t>(visual));
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateHeadlessSurfaceEXT, create_surface<VkHeadlessSurfaceCreateInfoEXT>),
                    SCORIA_ENTRY(vkCreateWaylandSurfaceKHR, create_surface<VkWaylandSurfaceCreateInfoKHR>),
                    SCORIA_ENTRY(vkCreateXcbSurfaceKHR, create_surface<VkXcbSurfaceCreateInfoKHR>),
                    SCORIA_ENTRY(vkCreateXlibSurfaceKHR, create_surface<VkXlibSurfaceCreateInfoKHR>),
                    SCORIA_ENTRY(vkDestroySurfaceKHR, destroy_surface),
                    SCORIA_ENTRY(vkGetPhysicalDeviceWaylandPresentationSupportKHR, supports_wayland),
                    SCORIA_ENTRY(vkGetPhysicalDeviceXcbPresentationSupportKHR, supports_xcb),
                    SCORIA_ENTRY(vkGetPhysicalDeviceXlibPresentationSupportKHR, supports_xlib))

}  // namespace
}  // namespace scoria::api
