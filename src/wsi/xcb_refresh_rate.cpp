#include "wsi/xcb_refresh_rate.h"

#include <xcb/randr.h>

#include <algorithm>
#include <span>

#include "base/log.h"
#include "platform/os/clock.h"
#include "wsi/xcb_client.h"

namespace scoria::wsi {
namespace {

struct XcbRandr : Library {
  XcbRandr() : Library("libxcb-randr.so.0") {}
  SCORIA_IMPORT(xcb_randr_get_crtc_info);
  SCORIA_IMPORT(xcb_randr_get_crtc_info_reply);
  SCORIA_IMPORT(xcb_randr_get_screen_resources_current);
  SCORIA_IMPORT(xcb_randr_get_screen_resources_current_crtcs);
  SCORIA_IMPORT(xcb_randr_get_screen_resources_current_modes);
  SCORIA_IMPORT(xcb_randr_get_screen_resources_current_reply);
  SCORIA_IMPORT(xcb_randr_id);
};

const XcbRandr& randr() { return load<XcbRandr>(); }

// A mode sends htotal by vtotal pixels, blanking included, at dot_clock pixels a second.
uint64_t interval_ns_of(const xcb_randr_mode_info_t& mode) {
  if (mode.dot_clock == 0) return 0;
  uint64_t pixels = uint64_t{mode.htotal} * mode.vtotal;
  if ((mode.mode_flags & XCB_RANDR_MODE_FLAG_DOUBLE_SCAN) != 0) pixels *= 2;
  if ((mode.mode_flags & XCB_RANDR_MODE_FLAG_INTERLACE) != 0) pixels /= 2;
  return pixels * os::kNsPerSecond / mode.dot_clock;
}

VkOffset2D centre_on_screen(xcb_connection_t* connection, xcb_window_t window) {
  const xcb_get_geometry_reply_t geometry = geometry_of(connection, window);
  const auto centre = await_reply(
      xcb().xcb_translate_coordinates_reply, connection,
      xcb().xcb_translate_coordinates(connection, window, geometry.root, static_cast<int16_t>(geometry.width / 2),
                                      static_cast<int16_t>(geometry.height / 2)));
  return {centre->dst_x, centre->dst_y};
}

// This sends no QueryVersion, which would change the version of RandR that the server assumes of the application. A
// server before RandR 1.3 answers with an error.
uint64_t interval_ns_of_monitor(xcb_connection_t* connection, xcb_window_t window) {
  const auto screen = await_reply(randr().xcb_randr_get_screen_resources_current_reply, connection,
                                  randr().xcb_randr_get_screen_resources_current(connection, window));
  const std::span modes(randr().xcb_randr_get_screen_resources_current_modes(screen.get()), screen->num_modes);
  const std::span crtcs(randr().xcb_randr_get_screen_resources_current_crtcs(screen.get()), screen->num_crtcs);
  const auto [x, y] = centre_on_screen(connection, window);
  uint64_t shortest_ns = 0;
  for (const xcb_randr_crtc_t crtc : crtcs) {
    const auto monitor = await_reply(randr().xcb_randr_get_crtc_info_reply, connection,
                                     randr().xcb_randr_get_crtc_info(connection, crtc, screen->config_timestamp));
    const auto mode = std::ranges::find(modes, monitor->mode, &xcb_randr_mode_info_t::id);
    const uint64_t interval_ns = mode != modes.end() ? interval_ns_of(*mode) : 0;
    if (interval_ns == 0) continue;
    if (x >= monitor->x && x < monitor->x + monitor->width && y >= monitor->y && y < monitor->y + monitor->height) {
      return interval_ns;
    }
    if (shortest_ns == 0 || interval_ns < shortest_ns) shortest_ns = interval_ns;
  }
  return shortest_ns;
}

}  // namespace

uint64_t query_refresh_interval_ns(xcb_connection_t* connection, xcb_window_t window) noexcept {
  try {
    return has_extension(connection, randr().xcb_randr_id) ? interval_ns_of_monitor(connection, window) : 0;
  } catch (const std::exception& error) {
    log(LogLevel::Info, "cannot find the refresh rate: %s", error.what());
    return 0;
  }
}

}  // namespace scoria::wsi
