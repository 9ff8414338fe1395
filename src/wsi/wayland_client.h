// Requests and events of a Wayland connection that belongs to the application.

#pragma once

#include <wayland-client.h>

#include <chrono>
#include <memory>

#include "base/function_ref.h"
#include "wsi/library.h"

namespace scoria::wsi {

// The protocol header's inline functions would link the driver to libwayland, so requests are sent by their opcodes.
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

inline const Wayland& wayland() { return load<Wayland>(); }

using Proxy = std::unique_ptr<wl_proxy, void (*)(wl_proxy*)>;

[[noreturn]] void fail_compositor_gone();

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

// Our objects live on a queue of their own, so the application's handlers never run here.
class EventQueue {
 public:
  explicit EventQueue(wl_display* display);

  // A proxy wrapper for one of the application's objects. The objects made through it send their events here.
  Proxy wrap(void* object) const;
  // False if the socket is too full to take all requests.
  bool flush() const;
  void round_trip() const;
  // Handles the events that have arrived, and then more until the condition holds or the time is over.
  void handle_until(FunctionRef<bool()> condition, std::chrono::milliseconds timeout) const;

 private:
  void handle_events(int timeout_ms) const;

  wl_display* display_;
  std::unique_ptr<wl_event_queue, void (*)(wl_event_queue*)> queue_;
};

}  // namespace scoria::wsi
