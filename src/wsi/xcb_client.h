// Requests on an X11 connection that belongs to the application. Every request is checked, so that no error of ours
// reaches the application's event queue or its Xlib error handler.

#pragma once

#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>

#include "wsi/library.h"

namespace scoria::wsi {

struct Xcb : Library {
  Xcb() : Library("libxcb.so.1") {}
  SCORIA_IMPORT(xcb_connection_has_error);
  SCORIA_IMPORT(xcb_create_gc_checked);
  SCORIA_IMPORT(xcb_depth_next);
  SCORIA_IMPORT(xcb_depth_visuals);
  SCORIA_IMPORT(xcb_flush);
  SCORIA_IMPORT(xcb_free_gc_checked);
  SCORIA_IMPORT(xcb_generate_id);
  SCORIA_IMPORT(xcb_get_extension_data);
  SCORIA_IMPORT(xcb_get_file_descriptor);
  SCORIA_IMPORT(xcb_get_geometry);
  SCORIA_IMPORT(xcb_get_geometry_reply);
  SCORIA_IMPORT(xcb_get_maximum_request_length);
  SCORIA_IMPORT(xcb_get_setup);
  SCORIA_IMPORT(xcb_get_window_attributes);
  SCORIA_IMPORT(xcb_get_window_attributes_reply);
  SCORIA_IMPORT(xcb_put_image_checked);
  SCORIA_IMPORT(xcb_request_check);
  SCORIA_IMPORT(xcb_screen_allowed_depths_iterator);
  SCORIA_IMPORT(xcb_screen_next);
  SCORIA_IMPORT(xcb_setup_pixmap_formats);
  SCORIA_IMPORT(xcb_setup_roots_iterator);
  SCORIA_IMPORT(xcb_translate_coordinates);
  SCORIA_IMPORT(xcb_translate_coordinates_reply);
};

inline const Xcb& xcb() { return load<Xcb>(); }

// The depths of the windows that can be presented to.
inline constexpr uint8_t kDepthWithoutAlpha = 24;
inline constexpr uint8_t kDepthWithAlpha = 32;

[[noreturn]] void fail_window_gone();

struct FreeReply {
  void operator()(void* reply) const { std::free(reply); }
};

// Throws Error if the server answers with one.
template <typename Reply, typename Cookie>
std::unique_ptr<Reply, FreeReply> await_reply(Reply* (*receive)(xcb_connection_t*, Cookie, xcb_generic_error_t**),
                                              xcb_connection_t* connection, Cookie cookie) {
  xcb_generic_error_t* error = nullptr;
  std::unique_ptr<Reply, FreeReply> reply(receive(connection, cookie, &error));
  std::free(error);
  if (reply == nullptr) fail_window_gone();
  return reply;
}

// Waits until the server has carried the request out.
bool succeeds(xcb_connection_t* connection, xcb_void_cookie_t request);

// Ask first: XCB closes the connection at a request of an extension that the server lacks.
bool has_extension(xcb_connection_t* connection, xcb_extension_t* extension);

xcb_get_geometry_reply_t geometry_of(xcb_connection_t* connection, xcb_window_t window);

}  // namespace scoria::wsi
