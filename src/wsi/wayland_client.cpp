#include "wsi/wayland_client.h"

#include <algorithm>
#include <cerrno>

#include "base/error.h"
#include "platform/os/socket.h"

namespace scoria::wsi {

void fail_compositor_gone() { fail(VK_ERROR_SURFACE_LOST_KHR, "the Wayland connection is broken"); }

EventQueue::EventQueue(wl_display* display)
    : display_(display), queue_(wayland().wl_display_create_queue(display), wayland().wl_event_queue_destroy) {
  if (queue_ == nullptr) throw std::bad_alloc();
}

Proxy EventQueue::wrap(void* object) const {
  Proxy wrapper(static_cast<wl_proxy*>(wayland().wl_proxy_create_wrapper(object)),
                [](wl_proxy* proxy) { wayland().wl_proxy_wrapper_destroy(proxy); });
  if (wrapper == nullptr) throw std::bad_alloc();
  wayland().wl_proxy_set_queue(wrapper.get(), queue_.get());
  return wrapper;
}

bool EventQueue::flush() const { return wayland().wl_display_flush(display_) >= 0 || errno != EAGAIN; }

void EventQueue::round_trip() const {
  if (wayland().wl_display_roundtrip_queue(display_, queue_.get()) < 0) fail_compositor_gone();
}

void EventQueue::handle_until(FunctionRef<bool()> condition, std::chrono::milliseconds timeout) const {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline = Clock::now() + timeout;
  handle_events(0);
  while (!condition() && Clock::now() < deadline) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    handle_events(std::max(static_cast<int>(left.count()), 0));
  }
}

void EventQueue::handle_events(int timeout_ms) const {
  if (wayland().wl_display_prepare_read_queue(display_, queue_.get()) == 0) {
    // The awaited event may be the answer to a request that did not fit into the socket, so wait for room too.
    const bool has_unsent_requests = !flush();
    if (!os::wait_until_readable(wayland().wl_display_get_fd(display_), has_unsent_requests, timeout_ms)) {
      wayland().wl_display_cancel_read(display_);
    } else if (wayland().wl_display_read_events(display_) < 0) {
      fail_compositor_gone();
    }
  }
  if (wayland().wl_display_dispatch_queue_pending(display_, queue_.get()) < 0) fail_compositor_gone();
}

}  // namespace scoria::wsi
