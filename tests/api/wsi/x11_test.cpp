#include <xcb/randr.h>

#include <chrono>
#include <cstdlib>
#include <memory>

#include "api/host/resource_limit.h"
#include "api/wsi/screen.h"
#include "api/wsi/server.h"

// These come last because Xlib defines macros with common names.
#include <X11/Xlib-xcb.h>
#include <X11/Xutil.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace scoria::test {
namespace {

constexpr VkExtent2D kSize = ScreenInfo().extent;

// An X server of our own, with one window.
class Desktop {
 public:
  explicit Desktop(bool shared_memory = true, int depth = 24)
      : server_({"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "96x64x24",
                 shared_memory ? "+extension" : "-extension", "MIT-SHM"},
                folder_ / "display", folder_ / "display"),
        display_(XOpenDisplay((":" + std::to_string(std::stoi(read_file(folder_ / "display")))).c_str()),
                 XCloseDisplay) {
    REQUIRE(display_ != nullptr);
    const Window root = DefaultRootWindow(display());
    XVisualInfo visual{};
    REQUIRE(XMatchVisualInfo(display(), 0, depth, TrueColor, &visual));
    visual_ = static_cast<xcb_visualid_t>(visual.visualid);
    XSetWindowAttributes attributes{.colormap = XCreateColormap(display(), root, visual.visual, AllocNone)};
    window_ = XCreateWindow(display(), root, 0, 0, kSize.width, kSize.height, 0, depth, InputOutput, visual.visual,
                            CWBackPixel | CWBorderPixel | CWColormap, &attributes);
    XMapWindow(display(), window_);
    XSync(display(), False);
  }

  Display* display() const { return display_.get(); }
  xcb_connection_t* connection() const { return XGetXCBConnection(display()); }
  xcb_window_t window() const { return window_; }
  xcb_visualid_t visual() const { return visual_; }

  // Gives the virtual screen a monitor's timing: 100 by 100 pixels with the blanking, so many times a second.
  void set_refresh_rate(double hertz) const {
    xcb_connection_t* server = connection();
    auto* screen =
        xcb_randr_get_screen_resources_reply(server, xcb_randr_get_screen_resources(server, window_), nullptr);
    REQUIRE(screen != nullptr);
    const xcb_randr_output_t output = xcb_randr_get_screen_resources_outputs(screen)[0];
    const std::string name = std::to_string(hertz);
    const xcb_randr_mode_info_t timing{.width = 96,
                                       .height = 64,
                                       .dot_clock = static_cast<uint32_t>(hertz * 100 * 100),
                                       .htotal = 100,
                                       .vtotal = 100,
                                       .name_len = static_cast<uint16_t>(name.size())};
    auto* mode = xcb_randr_create_mode_reply(
        server, xcb_randr_create_mode(server, window_, timing, name.size(), name.c_str()), nullptr);
    REQUIRE(mode != nullptr);
    xcb_randr_add_output_mode(server, output, mode->mode);
    const auto request =
        xcb_randr_set_crtc_config(server, xcb_randr_get_screen_resources_crtcs(screen)[0], XCB_CURRENT_TIME,
                                  screen->config_timestamp, 0, 0, mode->mode, XCB_RANDR_ROTATION_ROTATE_0, 1, &output);
    auto* change = xcb_randr_set_crtc_config_reply(server, request, nullptr);
    REQUIRE(change != nullptr);
    CHECK(change->status == XCB_RANDR_SET_CONFIG_SUCCESS);
    for (void* reply : std::initializer_list<void*>{screen, mode, change}) std::free(reply);
  }

  // Paints the window black behind the driver's back.
  void clear_window() const {
    XClearWindow(display(), window_);
    XSync(display(), False);
  }

  void create_surface(SurfaceOwner& surface, bool through_xlib = false) const {
    const VkXlibSurfaceCreateInfoKHR xlib{
        .sType = VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, .dpy = display(), .window = window()};
    const VkXcbSurfaceCreateInfoKHR xcb{
        .sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, .connection = connection(), .window = window()};
    VK_CHECK(through_xlib ? vkCreateXlibSurfaceKHR(surface.instance, &xlib, nullptr, &surface.handle)
                          : vkCreateXcbSurfaceKHR(surface.instance, &xcb, nullptr, &surface.handle));
  }

  std::vector<Rgba8> read_window(VkExtent2D size, bool with_alpha = false) const {
    xcb_get_image_reply_t* reply = xcb_get_image_reply(
        connection(),
        xcb_get_image(connection(), XCB_IMAGE_FORMAT_Z_PIXMAP, window(), 0, 0, size.width, size.height, ~0u), nullptr);
    REQUIRE(reply != nullptr);
    std::vector<Rgba8> pixels(size.width * size.height);
    const uint8_t* bytes = xcb_get_image_data(reply);
    for (size_t i = 0; i < pixels.size(); ++i)
      pixels[i] = {bytes[4 * i + 2], bytes[4 * i + 1], bytes[4 * i], bytes[4 * i + 3]};
    std::free(reply);
    return with_alpha ? pixels : without_alpha(pixels);
  }

 private:
  TemporaryFolder folder_;
  Server server_;
  std::unique_ptr<Display, int (*)(Display*)> display_;
  xcb_window_t window_ = 0;
  xcb_visualid_t visual_ = 0;
};

VkResult show_with_id(Screen& screen, uint64_t id, const void* next = nullptr) {
  const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, next, 1, &id};
  return screen.show_test_card(static_cast<uint32_t>(id), &ids);
}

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

TEST_CASE("X11 paces FIFO by the monitor's refresh rate, and nothing else") {
  const Desktop desktop;
  Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
  SurfaceOwner surface{gpu.instance()};
  desktop.create_surface(surface);
  const auto wait_for_present = VK_FUNCTION(gpu, vkWaitForPresentKHR);

  desktop.set_refresh_rate(25);
  for (const VkPresentModeKHR mode : {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR}) {
    Screen screen(gpu, surface.handle, {.mode = mode});
    const auto start = std::chrono::steady_clock::now();
    for (uint64_t id = 1; id <= 4; ++id) VK_CHECK(show_with_id(screen, id));
    VK_CHECK(wait_for_present(gpu, screen.handle(), 4, UINT64_MAX));
    CHECK(std::chrono::steady_clock::now() - start >= 3 * std::chrono::milliseconds(40));
    CHECK(desktop.read_window(kSize) == without_alpha(test_card(kSize, 4)));
  }

  // With nearly three hours between refreshes, a paced frame after the first is not shown on any machine.
  desktop.set_refresh_rate(0.0001);
  const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                    VK_PRESENT_MODE_FIFO_KHR};
  const VkSwapchainPresentModesCreateInfoEXT switchable{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
                                                        nullptr, 3, modes};
  Screen screen(gpu, surface.handle, {.next = &switchable});
  uint64_t id = 0;
  for (const VkPresentModeKHR& mode : {modes[0], modes[0], modes[1], modes[1], modes[2]}) {
    const VkSwapchainPresentModeInfoEXT change{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, nullptr, 1, &mode};
    VK_CHECK(show_with_id(screen, ++id, &change));
    CHECK(wait_for_present(gpu, screen.handle(), id, UINT64_MAX) == VK_SUCCESS);
  }
  VK_CHECK(show_with_id(screen, 6));  // this waits for the queue, which must not be held up
  CHECK(wait_for_present(gpu, screen.handle(), 6, 1'000'000) == VK_TIMEOUT);
  CHECK(desktop.read_window(kSize) == without_alpha(test_card(kSize, 5)));
  const Screen successor(gpu, surface.handle, {.old = screen.handle()});
  CHECK(desktop.read_window(kSize) == without_alpha(test_card(kSize, 6)));
}

TEST_CASE("an incremental present sends only its rectangles to X11, except for a swapchain's first") {
  // The server reads a BGRA image itself, and a copy of an RGBA one.
  const auto [shared_memory, format] = GENERATE(table<bool, VkFormat>(
      {{true, VK_FORMAT_B8G8R8A8_UNORM}, {true, VK_FORMAT_R8G8B8A8_UNORM}, {false, VK_FORMAT_R8G8B8A8_UNORM}}));
  const Desktop desktop(shared_memory);
  Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
  SurfaceOwner surface{gpu.instance()};
  desktop.create_surface(surface);
  Screen screen(gpu, surface.handle, {.format = format});
  const std::vector<Rgba8> card = without_alpha(test_card(kSize, 1));
  const std::vector<Rgba8> black = without_alpha(std::vector<Rgba8>(card.size()));

  const std::vector<VkRectLayerKHR> few = {{{3, 5}, {1, 1}}, {{1, 2}, {9, 7}}, {{5, 6}, {32, 16}}, {{2, 3}, {2, 2}}};
  VK_CHECK(screen.show_changes(card, few));
  CHECK(desktop.read_window(kSize) == card);
  desktop.clear_window();
  VK_CHECK(screen.show_changes(card, few));
  CHECK(desktop.read_window(kSize) == patched(black, card, kSize, few));

  // Many rectangles may be merged, but none may be left out.
  std::vector<VkRectLayerKHR> many(70);
  for (int i = 0; i < 70; ++i) many[i] = {{i % 35, 2 + i % 17}, {1, 1}};
  desktop.clear_window();
  VK_CHECK(screen.show_changes(card, many));
  const std::vector<Rgba8> shown = desktop.read_window(kSize);
  CHECK(shown == patched(shown, card, kSize, many));
  CHECK(shown[0] == black[0]);
  CHECK(gpu.instance().take_errors().empty());

  // No rectangles stand for the whole image, which Debian 12's layer wrongly objects to. Rectangles that reach outside
  // it are invalid, and are cut to fit.
  for (const auto& everything : {std::vector<VkRectLayerKHR>(), {{{-5, -5}, {~0U, ~0U}}, {{90, 0}, {1, 1}}}}) {
    desktop.clear_window();
    VK_CHECK(screen.show_changes(card, everything));
    CHECK(desktop.read_window(kSize) == card);
  }
  gpu.instance().take_errors();
}

TEST_CASE("a 32-bit X11 window keeps the image's alpha unless the swapchain is opaque") {
  const Desktop desktop(true, 32);
  Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
  SurfaceOwner surface{gpu.instance()};
  desktop.create_surface(surface);
  for (const VkCompositeAlphaFlagBitsKHR alpha : {VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR, VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                                  VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR}) {
    CAPTURE(alpha);
    VK_CHECK(Screen(gpu, surface.handle, {.alpha = alpha}).show_test_card(0));
    const std::vector<Rgba8> card = test_card(kSize, 0);
    CHECK(desktop.read_window(kSize, true) ==
          (alpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR ? without_alpha(card) : card));
  }
}

TEST_CASE("an X11 window can be presented to, all of it, unless its pixels have three bytes") {
  const Desktop desktop;
  const auto instance = std::make_shared<Instance>(
      InstanceInfo{.extensions = {"VK_KHR_surface", "VK_KHR_xcb_surface", "VK_KHR_xlib_surface"}});
  const Device device(instance, {.extensions = {"VK_KHR_swapchain"}});
  VkPhysicalDevice physical = device.physical_device();
  SurfaceOwner surface{*instance};
  desktop.create_surface(surface);
  const auto answers = [&] {
    VkBool32 of_surface = VK_FALSE;
    VK_CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(physical, 0, surface.handle, &of_surface));
    return std::vector{
        of_surface, vkGetPhysicalDeviceXcbPresentationSupportKHR(physical, 0, desktop.connection(), desktop.visual()),
        vkGetPhysicalDeviceXlibPresentationSupportKHR(physical, 0, desktop.display(), desktop.visual())};
  };
  CHECK(answers() == std::vector<VkBool32>(3, VK_TRUE));
  const auto rectangles = enumerate<VkRect2D>(vkGetPhysicalDevicePresentRectanglesKHR, physical, surface.handle);
  const VkRect2D whole{{0, 0}, kSize};
  REQUIRE(rectangles.size() == 1);
  CHECK(std::memcmp(rectangles.data(), &whole, sizeof whole) == 0);

  // Xvfb no longer has such pixels, so this changes the client's copy of what the server said when it connected.
  const xcb_setup_t* setup = xcb_get_setup(desktop.connection());
  for (xcb_format_t& format : std::span(xcb_setup_pixmap_formats(setup), setup->pixmap_formats_len)) {
    if (format.depth == 24) format.bits_per_pixel = 24;
  }
  CHECK(answers() == std::vector<VkBool32>(3, VK_FALSE));
  const VkSwapchainCreateInfoKHR info = swapchain_info(surface.handle);
  VkSwapchainKHR refused = VK_NULL_HANDLE;
  CHECK(vkCreateSwapchainKHR(device, &info, nullptr, &refused) == VK_ERROR_INITIALIZATION_FAILED);
}

TEST_CASE("X11 shows a picture that is over the limit on file size") {
  in_child_process({}, [] {
    const Desktop desktop;
    Gpu gpu = presenting_gpu("VK_KHR_xcb_surface");
    SurfaceOwner surface{gpu.instance()};
    desktop.create_surface(surface);
    const ResourceLimit limit(RLIMIT_FSIZE, 1024);
    CHECK(Screen(gpu, surface.handle).show_test_card(0) == VK_SUCCESS);
    CHECK(desktop.read_window(kSize) == without_alpha(test_card(kSize, 0)));
  });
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
