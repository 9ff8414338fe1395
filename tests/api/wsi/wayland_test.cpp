#include <png.h>
#include <vulkan/vulkan_core.h>
#include <wayland-client.h>

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <string_view>

#include "api/host/resource_limit.h"
#include "api/wsi/screen.h"
#include "api/wsi/server.h"
#include "xdg-shell.h"
// These need the headers above.
#include <vulkan/vulkan_wayland.h>

#include "xdg-shell.inc"

namespace scoria::test {
namespace {

constexpr VkExtent2D kSize = {64, 48};

Server start_weston(const TemporaryFolder& folder) {
  setenv("XDG_RUNTIME_DIR", folder.path().c_str(), 1);
  setenv("WAYLAND_DISPLAY", "socket", 1);
  std::ofstream(folder / "weston.ini") << "[shell]\nstartup-animation=none\npanel-position=none\n";
  return {{"weston", "--backend=headless-backend.so", "--use-pixman", "--config=" + folder / "weston.ini", "--debug",
           "--socket=socket", "--width=64", "--height=48"},
          folder / "log",
          folder / "socket"};
}

// A compositor of our own, with one window that fills its screen.
class Compositor {
 public:
  explicit Compositor(uint32_t surface_version = 1)
      : surface_version_(surface_version), server_(start_weston(folder_)), display_(wl_display_connect(nullptr)) {
    static constexpr wl_registry_listener kRegistryListener = {on_global, [](void*, wl_registry*, uint32_t) {}};
    static constexpr xdg_surface_listener kWindowListener = {
        [](void*, xdg_surface* window, uint32_t serial) { xdg_surface_ack_configure(window, serial); }};
    REQUIRE(display_ != nullptr);
    wl_registry_add_listener(keep(wl_display_get_registry(display_)), &kRegistryListener, this);
    wl_display_roundtrip(display_);
    surface_ = keep(wl_compositor_create_surface(compositor_));
    xdg_surface* window = keep(xdg_wm_base_get_xdg_surface(shell_, surface_));
    xdg_surface_add_listener(window, &kWindowListener, nullptr);
    xdg_toplevel_set_fullscreen(keep(xdg_surface_get_toplevel(window)), nullptr);
    wl_surface_commit(surface_);
    // The first configure event comes when the compositor is next idle.
    for (int trip = 0; trip < 2; ++trip) wl_display_roundtrip(display_);
  }

  ~Compositor() {
    for (wl_proxy* proxy : proxies_) wl_proxy_destroy(proxy);
    wl_display_disconnect(display_);
  }

  void create_surface(SurfaceOwner& surface) const {
    const VkWaylandSurfaceCreateInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, .display = display_, .surface = surface_};
    VK_CHECK(vkCreateWaylandSurfaceKHR(surface.instance, &info, nullptr, &surface.handle));
  }

  std::vector<Rgba8> read_screen() const {
    wl_display_roundtrip(display_);
    const TemporaryFolder pictures;
    REQUIRE(run_program({"sh", "-c", "cd \"$0\" && weston-screenshooter && mv *.png screen", pictures.path()},
                        {"XDG_PICTURES_DIR"})
                .status == 0);
    png_image image{.version = PNG_IMAGE_VERSION};
    REQUIRE(png_image_begin_read_from_file(&image, (pictures / "screen").c_str()));
    image.format = PNG_FORMAT_RGBA;
    std::vector<Rgba8> pixels(image.width * image.height);
    REQUIRE(png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr));
    return pixels;
  }

  wl_display* display() const { return display_; }
  void stop() { server_.stop(); }
  void pause() const { server_.pause(); }

  void resume() const {
    server_.resume();
    REQUIRE(wl_display_roundtrip(display_) >= 0);
  }

  // While it is paused. The requests change nothing.
  void fill_socket() const {
    while (wl_display_flush(display_) >= 0) wl_surface_set_opaque_region(surface_, nullptr);
    REQUIRE(errno == EAGAIN);
  }

 private:
  template <class Object>
  Object* keep(Object* object) {
    proxies_.push_back(reinterpret_cast<wl_proxy*>(object));
    return object;
  }

  static void on_global(void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
    auto& self = *static_cast<Compositor*>(data);
    const auto bind = [&](const wl_interface& wanted, uint32_t version) {
      return self.keep(wl_registry_bind(registry, name, &wanted, version));
    };
    const std::string_view kind = interface;
    if (kind == "wl_compositor")
      self.compositor_ = static_cast<wl_compositor*>(bind(wl_compositor_interface, self.surface_version_));
    if (kind == "xdg_wm_base") self.shell_ = static_cast<xdg_wm_base*>(bind(xdg_wm_base_interface, 1));
  }

  uint32_t surface_version_;
  TemporaryFolder folder_;
  Server server_;
  wl_display* display_;
  wl_compositor* compositor_ = nullptr;
  xdg_wm_base* shell_ = nullptr;
  wl_surface* surface_ = nullptr;
  std::vector<wl_proxy*> proxies_;
};

}  // namespace

TEST_CASE("a Wayland surface shows the last frame exactly") {
  const Compositor compositor;
  Gpu gpu = presenting_gpu("VK_KHR_wayland_surface");
  SurfaceOwner surface{gpu.instance()};
  compositor.create_surface(surface);

  uint32_t frame = 0;
  for (const auto& [format, mode] : {std::pair{VK_FORMAT_B8G8R8A8_UNORM, VK_PRESENT_MODE_FIFO_KHR},
                                     {VK_FORMAT_R8G8B8A8_SRGB, VK_PRESENT_MODE_MAILBOX_KHR}}) {
    Screen screen(gpu, surface.handle, {kSize, format, mode});
    for (int round = 0; round < 8; ++round) CHECK(screen.show_test_card(++frame) == VK_SUCCESS);
    CHECK(compositor.read_screen() == without_alpha(test_card(kSize, frame)));
  }
}

TEST_CASE("a Wayland swapchain goes on after the one that it replaced is destroyed") {
  const Compositor compositor(WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION);
  Gpu gpu = presenting_gpu("VK_KHR_wayland_surface");
  SurfaceOwner surface{gpu.instance()};
  compositor.create_surface(surface);
  auto screen = std::make_unique<Screen>(gpu, surface.handle, ScreenInfo{kSize});
  for (uint32_t frame = 0; frame < 4; ++frame) {
    screen = std::make_unique<Screen>(gpu, surface.handle, ScreenInfo{.extent = kSize, .old = screen->handle()});
    CHECK(screen->show_test_card(frame) == VK_SUCCESS);
  }
  CHECK(compositor.read_screen() == without_alpha(test_card(kSize, 3)));
}

TEST_CASE("an incremental present damages only its rectangles, and each Wayland buffer catches up with the others") {
  const ProcessResult child = in_child_process({"WAYLAND_DEBUG=client"}, [] {
    const Compositor compositor(WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION);
    Gpu gpu = presenting_gpu("VK_KHR_wayland_surface");
    SurfaceOwner surface{gpu.instance()};
    compositor.create_surface(surface);
    CHECK(vkGetPhysicalDeviceWaylandPresentationSupportKHR(gpu.physical_device(), 0, compositor.display()));
    Screen screen(gpu, surface.handle, {kSize});
    std::vector<Rgba8> picture = test_card(kSize, 0);
    for (int frame = 0; frame < 6; ++frame) {
      const std::vector<VkRectLayerKHR> change = {{{7 * frame, 5 * frame}, {11, 9}}};
      picture = patched(picture, test_card(kSize, frame), kSize, change);
      VK_CHECK(screen.show_changes(picture, change));
    }
    CHECK(compositor.read_screen() == without_alpha(picture));
  });
  CHECK(contains(child.errors, ".damage_buffer(0, 0, 64, 48)"));
  CHECK(contains(child.errors, ".damage_buffer(35, 25, 11, 9)"));
}

TEST_CASE("a frozen compositor misses frames, and their changes reach it with the next one") {
  const bool socket_is_full = GENERATE(false, true);
  CAPTURE(socket_is_full);
  const Compositor compositor(WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION);
  Gpu gpu = presenting_gpu("VK_KHR_wayland_surface");
  SurfaceOwner surface{gpu.instance()};
  compositor.create_surface(surface);
  Screen screen(gpu, surface.handle, {.extent = kSize, .mode = VK_PRESENT_MODE_MAILBOX_KHR});
  std::vector<Rgba8> picture = test_card(kSize, 0);
  int frame = 0;
  const auto show_next = [&] {
    const std::vector<VkRectLayerKHR> change = {{{8 * frame, 3}, {8, 40}}};
    picture = patched(picture, test_card(kSize, ++frame), kSize, change);
    CHECK(screen.show_changes(picture, change) == VK_SUCCESS);
  };
  show_next();

  compositor.pause();
  if (socket_is_full) {
    compositor.fill_socket();
  } else {
    for (int buffer = 1; buffer < 4; ++buffer) show_next();  // the compositor now holds all four
  }
  show_next();
  compositor.resume();
  show_next();
  CHECK(compositor.read_screen() == without_alpha(picture));
}

TEST_CASE("a Wayland swapchain that is over the limit on file size is refused, and the host lives") {
  const ProcessResult child = in_child_process({}, [] {
    const Compositor compositor;
    Gpu gpu = presenting_gpu("VK_KHR_wayland_surface");
    SurfaceOwner surface{gpu.instance()};
    compositor.create_surface(surface);
    const ResourceLimit limit(RLIMIT_FSIZE, 4096);
    const VkSwapchainCreateInfoKHR info = swapchain_info(surface.handle, {kSize});
    VkSwapchainKHR refused = VK_NULL_HANDLE;
    CHECK(vkCreateSwapchainKHR(gpu, &info, nullptr, &refused) == VK_ERROR_OUT_OF_HOST_MEMORY);
    CHECK(Screen(gpu, surface.handle, {{32, 32}}).show_test_card(0) == VK_SUCCESS);
  });
  CHECK(contains(child.errors, "ulimit -f"));
}

TEST_CASE("a compositor that ends loses the surface and not the device") {
  Compositor compositor;
  Gpu gpu = presenting_gpu("VK_KHR_wayland_surface");
  SurfaceOwner surface{gpu.instance()};
  compositor.create_surface(surface);
  Screen screen(gpu, surface.handle, {kSize});
  CHECK(screen.show_test_card(0) == VK_SUCCESS);

  compositor.stop();
  CHECK(screen.show_test_card(1) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(vkDeviceWaitIdle(gpu) == VK_SUCCESS);
}

}  // namespace scoria::test
