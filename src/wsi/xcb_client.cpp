#include "wsi/xcb_client.h"

#include "base/error.h"

namespace scoria::wsi {

void fail_window_gone() { fail(VK_ERROR_SURFACE_LOST_KHR, "the X11 window, or its server, is gone"); }

bool succeeds(xcb_connection_t* connection, xcb_void_cookie_t request) {
  xcb_generic_error_t* error = xcb().xcb_request_check(connection, request);
  const bool failed = error != nullptr || xcb().xcb_connection_has_error(connection) != 0;
  std::free(error);
  return !failed;
}

bool has_extension(xcb_connection_t* connection, xcb_extension_t* extension) {
  const xcb_query_extension_reply_t* reply = xcb().xcb_get_extension_data(connection, extension);
  return reply != nullptr && reply->present != 0;
}

xcb_get_geometry_reply_t geometry_of(xcb_connection_t* connection, xcb_window_t window) {
  return *await_reply(xcb().xcb_get_geometry_reply, connection, xcb().xcb_get_geometry(connection, window));
}

}  // namespace scoria::wsi
