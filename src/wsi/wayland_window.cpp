// Wayland surfaces. Pictures go to the compositor in wl_shm buffers, and its frame callbacks pace them.

#include <algorithm>
#include <chrono>
#include <list>
#include <mutex>
#include <string_view>

#include "base/error.h"
#include "platform/os/shared_memory.h"
#include "wsi/server_picture.h"
#include "wsi/wayland_client.h"
#include "wsi/window.h"

namespace scoria::wsi {
namespace {

// A hidden surface is never asked for a frame, and the application must go on all the same.
constexpr auto kLongestWaitForFrame = std::chrono::milliseconds(100);
// A compositor that for this long has released no buffer, or read no request, misses the frame.
constexpr auto kLongestWaitForCompositor = std::chrono::seconds(1);
constexpr size_t kMaxBuffers = 4;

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
  Buffer(const Proxy& shared_memory, const PresenterInfo& info)
      : memory(os::SharedMemory::create("scoria-present", ServerPicture::size_bytes(info.extent))),
        pixels{memory.data(), info.extent},
        outdated(Damage::whole(info.extent)),
        // A Wayland surface has no format of its own, so VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR has nothing to inherit.
        is_opaque(info.composite_alpha != VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR) {
    static constexpr wl_buffer_listener kListener = {
        .release = [](void* buffer, wl_buffer*) { static_cast<Buffer*>(buffer)->is_with_compositor = false; }};
    if (!memory) {
      fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot share a picture of %ux%u pixels with the Wayland compositor: %s",
           info.extent.width, info.extent.height, os::shared_memory_error());
    }
    const Proxy pool = create(wayland().wl_shm_pool_interface, destroy_on_both_sides<WL_SHM_POOL_DESTROY>,
                              shared_memory, WL_SHM_CREATE_POOL, nullptr, memory.file().descriptor(),
                              static_cast<int32_t>(ServerPicture::size_bytes(info.extent)));
    proxy = create(wayland().wl_buffer_interface, destroy_on_both_sides<WL_BUFFER_DESTROY>, pool,
                   WL_SHM_POOL_CREATE_BUFFER, nullptr, 0, info.extent.width, info.extent.height, pixels.row_bytes(),
                   is_opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888);
    listen(proxy, kListener, this);
  }

  void update_from(const format::Surface& picture) {
    for (const VkRect2D& part : outdated.rectangles()) pixels.copy_from(picture, part, part.offset, is_opaque);
    outdated.clear();
  }

  os::SharedMemory memory;
  ServerPicture pixels;
  Damage outdated;  // by the frames since this buffer was last used
  bool is_opaque;
  Proxy proxy{nullptr, nullptr};
  bool is_with_compositor = false;
};

// Shared by a surface's swapchains, because the compositor keeps every registry until the application disconnects.
struct SurfaceConnection {
  SurfaceConnection(wl_display* display, wl_surface* target)
      : events(display), surface(events.wrap(target)), shared_memory(bind_shared_memory(display, events)) {}

  std::mutex mutex;  // whoever handles events runs the listeners of all swapchains
  EventQueue events;
  Proxy surface;
  Proxy shared_memory;
};

class WaylandPresenter final : public Presenter {
 public:
  WaylandPresenter(std::shared_ptr<SurfaceConnection> connection, const PresenterInfo& info)
      : info_(info), connection_(std::move(connection)), unsent_damage_(info.extent) {
    // The first buffer is made now, so that a lack of shared memory fails vkCreateSwapchainKHR and not a present.
    const std::lock_guard lock(connection_->mutex);
    buffers_.emplace_back(connection_->shared_memory, info_);
  }

  ~WaylandPresenter() override {
    const std::lock_guard lock(connection_->mutex);
    frame_request_.reset();
    buffers_.clear();
  }

  void show(const format::Surface& picture, const Frame& frame) override {
    const std::lock_guard lock(connection_->mutex);
    unsent_damage_.add(frame.damage);
    for (Buffer& buffer : buffers_) buffer.outdated.add(frame.damage);
    // libwayland ends the connection when its own small buffer overflows, so nothing is added while the socket is full.
    if (!flush_requests()) return;

    if (Buffer* buffer = free_buffer()) {
      buffer->update_from(picture);
      if (frame.is_paced) {
        connection_->events.handle_until([&] { return frame_request_ == nullptr; }, kLongestWaitForFrame);
        if (frame_request_ == nullptr) request_frame();
      }
      attach(*buffer);
    }
    // Also without a buffer, as the application's own requests wait for the commit.
    send(connection_->surface, WL_SURFACE_COMMIT);
    flush_requests();
  }

 private:
  // Waits for room in the socket. False if there is still none.
  bool flush_requests() const {
    const auto flush = [&] { return connection_->events.flush(); };
    if (flush()) return true;
    connection_->events.handle_until(flush, kLongestWaitForCompositor);
    return flush();
  }

  // Null if the compositor holds on to all of them.
  Buffer* free_buffer() {
    const auto find = [&] { return std::ranges::find(buffers_, false, &Buffer::is_with_compositor); };
    connection_->events.handle_until([&] { return buffers_.size() < kMaxBuffers || find() != buffers_.end(); },
                                     kLongestWaitForCompositor);
    if (find() != buffers_.end()) return &*find();
    return buffers_.size() < kMaxBuffers ? &buffers_.emplace_back(connection_->shared_memory, info_) : nullptr;
  }

  void attach(Buffer& buffer) {
    const Proxy& surface = connection_->surface;
    buffer.is_with_compositor = true;
    send(surface, WL_SURFACE_ATTACH, buffer.proxy.get(), 0, 0);
    if (wayland().wl_proxy_get_version(surface.get()) >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION) {
      for (const auto& [offset, extent] : unsent_damage_.rectangles()) {
        send(surface, WL_SURFACE_DAMAGE_BUFFER, offset.x, offset.y, extent.width, extent.height);
      }
    } else {
      // The older request takes the surface's coordinates, and only the application knows their scale and transform.
      send(surface, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
    }
    unsent_damage_.clear();
  }

  void request_frame() {
    static constexpr wl_callback_listener kListener = {
        .done = [](void* request, wl_callback*, uint32_t) { static_cast<Proxy*>(request)->reset(); }};
    frame_request_ = create(wayland().wl_callback_interface, wayland().wl_proxy_destroy, connection_->surface,
                            WL_SURFACE_FRAME, nullptr);
    listen(frame_request_, kListener, &frame_request_);
  }

  PresenterInfo info_;
  std::shared_ptr<SurfaceConnection> connection_;
  Damage unsent_damage_;  // more than one frame's if the compositor has missed some
  Proxy frame_request_{nullptr, nullptr};
  std::list<Buffer> buffers_;
};

class WaylandWindow final : public Window {
 public:
  WaylandWindow(wl_display* display, wl_surface* surface) : display_(display), surface_(surface) {}

  NativeId native_id() const override { return {surface_, 0}; }
  bool can_present() const override { return can_present_to_wayland(); }

  // The application's own requests, such as for a new size, take effect with our commit.
  bool needs_synchronous_present() const override { return true; }

  std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const override {
    std::shared_ptr<SurfaceConnection> connection = connection_.lock();
    if (connection == nullptr) connection_ = connection = std::make_shared<SurfaceConnection>(display_, surface_);
    return std::make_unique<WaylandPresenter>(std::move(connection), info);
  }

 private:
  wl_display* display_;
  wl_surface* surface_;
  mutable std::weak_ptr<SurfaceConnection> connection_;  // the display need only outlive the swapchains
};

}  // namespace

std::shared_ptr<Window> make_wayland_window(wl_display* display, wl_surface* surface) {
  return std::make_shared<WaylandWindow>(display, surface);
}

bool can_present_to_wayland() { return can_load<Wayland>(); }

}  // namespace scoria::wsi
