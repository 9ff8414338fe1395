// Wayland surfaces. Our objects live on an event queue of their own, so the application's handlers never run here.

#include <poll.h>
#include <wayland-client.h>

#include <algorithm>
#include <chrono>
#include <list>
#include <string_view>

#include "base/error.h"
#include "base/function_ref.h"
#include "wsi/library.h"
#include "wsi/shared_picture.h"
#include "wsi/window.h"

namespace scoria::wsi {
namespace {

// The functions of the protocol's header are inline and would need linking, so requests are sent by their numbers.
struct Wayland : Library {
  Wayland() : Library("libwayland-client.so.0") {}
  SCORIA_IMPORT(wl_buffer_interface);
  SCORIA_IMPORT(wl_callback_interface);
  SCORIA_IMPORT(wl_registry_interface);
  SCORIA_IMPORT(wl_shm_interface);
  SCORIA_IMPORT(wl_shm_pool_interface);
  SCORIA_IMPORT(wl_display_cancel_read);
  SCORIA_IMPORT(wl_display_create_queue);
  SCORIA_IMPORT(wl_display_dispatch_queue_pending);
  SCORIA_IMPORT(wl_display_flush);
  SCORIA_IMPORT(wl_display_get_fd);
  SCORIA_IMPORT(wl_display_prepare_read_queue);
  SCORIA_IMPORT(wl_display_read_events);
  SCORIA_IMPORT(wl_display_roundtrip_queue);
  SCORIA_IMPORT(wl_event_queue_destroy);
  SCORIA_IMPORT(wl_proxy_add_listener);
  SCORIA_IMPORT(wl_proxy_create_wrapper);
  SCORIA_IMPORT(wl_proxy_destroy);
  SCORIA_IMPORT(wl_proxy_get_version);
  SCORIA_IMPORT(wl_proxy_marshal_flags);
  SCORIA_IMPORT(wl_proxy_set_queue);
  SCORIA_IMPORT(wl_proxy_wrapper_destroy);
};

const Wayland& wayland() {
  static const Wayland library;
  return library;
}

using Clock = std::chrono::steady_clock;
using Proxy = std::unique_ptr<wl_proxy, void (*)(wl_proxy*)>;

// A hidden surface is never asked for a frame, and the application must go on all the same.
constexpr auto kLongestWaitForFrame = std::chrono::milliseconds(100);
constexpr auto kLongestWaitForBuffer = std::chrono::seconds(1);
constexpr size_t kMostBuffers = 4;

[[noreturn]] void fail_compositor_gone() { fail(VK_ERROR_SURFACE_LOST_KHR, "the Wayland connection is broken"); }

template <typename... Arguments>
void send(const Proxy& proxy, uint32_t request, Arguments... arguments) {
  wayland().wl_proxy_marshal_flags(proxy.get(), request, nullptr, wayland().wl_proxy_get_version(proxy.get()), 0,
                                   arguments...);
}

template <uint32_t kDestroyRequest>
void destroy_on_both_sides(wl_proxy* proxy) {
  wayland().wl_proxy_marshal_flags(proxy, kDestroyRequest, nullptr, 1, WL_MARSHAL_FLAG_DESTROY);
}

// A request that makes an object. A null among the arguments stands for its id.
template <typename... Arguments>
Proxy create(const wl_interface* interface, Proxy::deleter_type destroy, const Proxy& parent, uint32_t request,
             Arguments... arguments) {
  Proxy proxy(wayland().wl_proxy_marshal_flags(parent.get(), request, interface, 1, 0, arguments...), destroy);
  if (proxy == nullptr) fail_compositor_gone();
  return proxy;
}

template <typename Listener>
void listen(const Proxy& proxy, const Listener& listener, void* data) {
  wayland().wl_proxy_add_listener(proxy.get(), reinterpret_cast<void (**)()>(const_cast<Listener*>(&listener)), data);
}

class EventQueue {
 public:
  explicit EventQueue(wl_display* display)
      : display_(display), queue_(wayland().wl_display_create_queue(display), wayland().wl_event_queue_destroy) {
    if (queue_ == nullptr) throw std::bad_alloc();
  }

  // One of the application's objects, such that what is made from it sends its events here.
  Proxy wrap(void* object) const {
    Proxy wrapper(static_cast<wl_proxy*>(wayland().wl_proxy_create_wrapper(object)),
                  [](wl_proxy* proxy) { wayland().wl_proxy_wrapper_destroy(proxy); });
    if (wrapper == nullptr) throw std::bad_alloc();
    wayland().wl_proxy_set_queue(wrapper.get(), queue_.get());
    return wrapper;
  }

  void flush() const { wayland().wl_display_flush(display_); }

  void round_trip() const {
    if (wayland().wl_display_roundtrip_queue(display_, queue_.get()) < 0) fail_compositor_gone();
  }

  // Handles the events that have arrived, and then more until the condition holds or the time is over.
  void handle_until(FunctionRef<bool()> condition, Clock::duration patience) const {
    const Clock::time_point deadline = Clock::now() + patience;
    handle_events(0);
    while (!condition() && Clock::now() < deadline) {
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
      handle_events(std::max(static_cast<int>(left.count()), 0));
    }
  }

 private:
  void handle_events(int timeout_ms) const {
    if (wayland().wl_display_prepare_read_queue(display_, queue_.get()) == 0) {
      flush();
      pollfd socket = {.fd = wayland().wl_display_get_fd(display_), .events = POLLIN};
      if (poll(&socket, 1, timeout_ms) <= 0) {
        wayland().wl_display_cancel_read(display_);
      } else if (wayland().wl_display_read_events(display_) < 0) {
        fail_compositor_gone();
      }
    }
    if (wayland().wl_display_dispatch_queue_pending(display_, queue_.get()) < 0) fail_compositor_gone();
  }

  wl_display* display_;
  std::unique_ptr<wl_event_queue, void (*)(wl_event_queue*)> queue_;
};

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
               WL_SHM_CREATE_POOL, nullptr, pixels.file(), static_cast<int32_t>(pixels.size_bytes()));
    proxy = create(wayland().wl_buffer_interface, destroy_on_both_sides<WL_BUFFER_DESTROY>, pool,
                   WL_SHM_POOL_CREATE_BUFFER, nullptr, 0, info.extent.width, info.extent.height, pixels.row_bytes(),
                   info.is_opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888);
    listen(proxy, kListener, this);
  }

  SharedPicture pixels;
  Proxy proxy{nullptr, nullptr};
  bool is_with_compositor = false;
};

class WaylandPresenter final : public Presenter {
 public:
  WaylandPresenter(wl_display* display, wl_surface* surface, const PresenterInfo& info)
      : info_(info),
        events_(display),
        surface_(events_.wrap(surface)),
        shared_memory_(bind_shared_memory(display, events_)) {}

  void show(const format::Surface& picture, bool paced) override {
    Buffer* buffer = free_buffer();
    if (buffer == nullptr) return;  // the compositor is not looking
    buffer->pixels.copy_from(picture, info_.is_opaque);
    if (paced) {
      events_.handle_until([&] { return frame_request_ == nullptr; }, kLongestWaitForFrame);
      if (frame_request_ == nullptr) request_frame();
    }
    buffer->is_with_compositor = true;
    send(surface_, WL_SURFACE_ATTACH, buffer->proxy.get(), 0, 0);
    send(surface_, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
    send(surface_, WL_SURFACE_COMMIT);
    events_.flush();
  }

 private:
  Buffer* free_buffer() {
    const auto find = [&] { return std::ranges::find(buffers_, false, &Buffer::is_with_compositor); };
    events_.handle_until([&] { return buffers_.size() < kMostBuffers || find() != buffers_.end(); },
                         kLongestWaitForBuffer);
    if (find() != buffers_.end()) return &*find();
    return buffers_.size() < kMostBuffers ? &buffers_.emplace_back(shared_memory_, info_) : nullptr;
  }

  void request_frame() {
    static constexpr wl_callback_listener kListener = {
        .done = [](void* request, wl_callback*, uint32_t) { static_cast<Proxy*>(request)->reset(); }};
    frame_request_ =
        create(wayland().wl_callback_interface, wayland().wl_proxy_destroy, surface_, WL_SURFACE_FRAME, nullptr);
    listen(frame_request_, kListener, &frame_request_);
  }

  PresenterInfo info_;
  EventQueue events_;
  Proxy surface_;
  Proxy shared_memory_;
  Proxy frame_request_{nullptr, nullptr};
  std::list<Buffer> buffers_;
};

class WaylandWindow final : public Window {
 public:
  WaylandWindow(wl_display* display, wl_surface* surface) : display_(display), surface_(surface) {}

  // The application's own requests, such as for a new size, take effect with our commit.
  bool needs_prompt_present() const override { return true; }

  std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const override {
    return std::make_unique<WaylandPresenter>(display_, surface_, info);
  }

 private:
  wl_display* display_;
  wl_surface* surface_;
};

}  // namespace

std::shared_ptr<Window> make_wayland_window(wl_display* display, wl_surface* surface) {
  return std::make_shared<WaylandWindow>(display, surface);
}

}  // namespace scoria::wsi
