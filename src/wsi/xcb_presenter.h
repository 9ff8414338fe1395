#pragma once

#include <xcb/xcb.h>

#include <memory>

#include "wsi/window.h"

namespace scoria::wsi {

// For a window whose visual has BGRA pixels.
std::unique_ptr<Presenter> make_xcb_presenter(xcb_connection_t* connection, xcb_window_t window,
                                              const PresenterInfo& info);

}  // namespace scoria::wsi
