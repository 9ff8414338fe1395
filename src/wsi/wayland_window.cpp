// Wayland surfaces.

#include <algorithm>
#include <chrono>
#include <list>
#include <mutex>
#include <string_view>

#include "base/error.h"
#include "wsi/shared_picture.h"
#include "wsi/wayland_client.h"
#include "wsi/window.h"

namespace scoria::wsi {
namespace {

// A hidden surface is never asked for a frame, and the application must go on all the same.
constexpr auto kLongestWaitForFrame = std::chrono::milliseconds(100);
constexpr auto kLongestWaitForBuffer = std::chrono::seconds(1);
constexpr size_t kMostBuffers = 4;

Proxy bind_shared_memory(wl_display* display, const EventQueue& events) {
  static constexpr wl_registry_listener kListener = {
      .global =
          [](void* found, wl_registry*, uint32_t name, const char* interface, uint32_t) {
            if (std::string_view(interface) == "wl_shm") *static_cast<std::optional<uint32_t>*>(found) = name;
          },
      .global_remove = [](void*, wl_registry*, uint32_t) {}};
  const Proxy registry = create(wayland().wl_registry_interface, wayland().wl_proxy_destroy, events.wrap(display),
                                WL_DISPLAY_GET_REGISTRY, nullptr);
  std::optional<uint32_t> name;
  listen(registry, kListener, &name);
  events.round_trip();
  if (!name) fail(VK_ERROR_INITIALIZATION_FAILED, "the Wayland compositor has no wl_shm");
  return create(wayland().wl_shm_interface, wayland().wl_proxy_destroy, registry, WL_REGISTRY_BIND, *name, "wl_shm", 1,
                nullptr);
}

struct Buffer {
  Buffer(const Proxy& shared_memory, const PresenterInfo& info) : pixels(info.extent) {
    static constexpr wl_buffer_listener kListener = {
        .release = [](void* buffer, wl_buffer*) { static_cast<Buffer*>(buffer)->is_with_compositor = false; }};
    const Proxy pool =
        create(wayland().wl_shm_pool_interface, destroy_on_both_sides<WL_SHM_POOL_DESTROY>, shared_memory,
               WL_SHM_CREATE_POOL, nullptr, pixels.file().descriptor(), static_cast<int32_t>(pixels.size_bytes()));
    proxy = create(wayland().wl_buffer_interface, destroy_on_both_sides<WL_BUFFER_DESTROY>, pool,
                   WL_SHM_POOL_CREATE_BUFFER, nullptr, 0, info.extent.width, info.extent.height, pixels.row_bytes(),
                   info.is_opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888);
    listen(proxy, kListener, this);
  }

  SharedPicture pixels;
  Proxy proxy{nullptr, nullptr};
  bool is_with_compositor = false;
};

// Shared by a surface's swapchains, because the compositor keeps every registry until the application disconnects.
struct SurfaceLink {
  SurfaceLink(wl_display* display, wl_surface* target)
      : events(display), surface(events.wrap(target)), shared_memory(bind_shared_memory(display, events)) {}

  std::mutex mutex;  // whoever handles events runs the listeners of all swapchains
  EventQueue events;
  Proxy surface;
  Proxy shared_memory;
};

class WaylandPresenter final : public Presenter {
 public:
  WaylandPresenter(std::shared_ptr<SurfaceLink> link, const PresenterInfo& info)
      : info_(info), link_(std::move(link)) {}

  ~WaylandPresenter() override {
    const std::lock_guard lock(link_->mutex);
    frame_request_.reset();
    buffers_.clear();
  }

  void show(const format::Surface& picture, bool paced) override {
    const std::lock_guard lock(link_->mutex);
    // With no buffer the compositor is not looking, but the application's own requests still wait for the commit.
    if (Buffer* buffer = free_buffer()) {
      buffer->pixels.copy_from(picture, info_.is_opaque);
      if (paced) {
        link_->events.handle_until([&] { return frame_request_ == nullptr; }, kLongestWaitForFrame);
        if (frame_request_ == nullptr) request_frame();
      }
      attach(*buffer);
    }
    send(link_->surface, WL_SURFACE_COMMIT);
    const auto is_sent = [&] { return link_->events.flush(); };
    if (!is_sent()) link_->events.handle_until(is_sent, kLongestWaitForBuffer);
  }

 private:
  Buffer* free_buffer() {
    const auto find = [&] { return std::ranges::find(buffers_, false, &Buffer::is_with_compositor); };
    link_->events.handle_until([&] { return buffers_.size() < kMostBuffers || find() != buffers_.end(); },
                               kLongestWaitForBuffer);
    if (find() != buffers_.end()) return &*find();
    return buffers_.size() < kMostBuffers ? &buffers_.emplace_back(link_->shared_memory, info_) : nullptr;
  }

  void attach(Buffer& buffer) {
    const Proxy& surface = link_->surface;
    const bool is_recent = wayland().wl_proxy_get_version(surface.get()) >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION;
    buffer.is_with_compositor = true;
    send(surface, WL_SURFACE_ATTACH, buffer.proxy.get(), 0, 0);
    send(surface, is_recent ? WL_SURFACE_DAMAGE_BUFFER : WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
  }

  void request_frame() {
    static constexpr wl_callback_listener kListener = {
        .done = [](void* request, wl_callback*, uint32_t) { static_cast<Proxy*>(request)->reset(); }};
    frame_request_ =
        create(wayland().wl_callback_interface, wayland().wl_proxy_destroy, link_->surface, WL_SURFACE_FRAME, nullptr);
    listen(frame_request_, kListener, &frame_request_);
  }

  PresenterInfo info_;
  std::shared_ptr<SurfaceLink> link_;
  Proxy frame_request_{nullptr, nullptr};
  std::list<Buffer> buffers_;
};

class WaylandWindow final : public Window {
 public:
  WaylandWindow(wl_display* display, wl_surface* surface) : display_(display), surface_(surface) {}

  NativeId native_id() const override { return {surface_, 0}; }

  // The application's own requests, such as for a new size, take effect with our commit.
  bool needs_prompt_present() const override { return true; }

  std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const override {
    std::shared_ptr<SurfaceLink> link = link_.lock();
    if (link == nullptr) link_ = link = std::make_shared<SurfaceLink>(display_, surface_);
    return std::make_unique<WaylandPresenter>(std::move(link), info);
  }

 private:
  wl_display* display_;
  wl_surface* surface_;
  mutable std::weak_ptr<SurfaceLink> link_;  // the display need only outlive the swapchains
};

}  // namespace

std::shared_ptr<Window> make_wayland_window(wl_display* display, wl_surface* surface) {
  return std::make_shared<WaylandWindow>(display, surface);
}

}  // namespace scoria::wsi
