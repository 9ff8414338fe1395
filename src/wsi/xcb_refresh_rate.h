#pragma once

#include <xcb/xcb.h>

#include <cstdint>

namespace scoria::wsi {

// The time between two refreshes of the monitor that shows the window's centre, or else of the fastest one, by RandR.
// Zero if none has a refresh rate, as on a virtual screen such as Xvfb's, or if the server cannot say.
uint64_t query_refresh_interval_ns(xcb_connection_t* connection, xcb_window_t window) noexcept;

}  // namespace scoria::wsi
