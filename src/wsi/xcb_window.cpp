// X11 windows, for XCB and Xlib surfaces alike. Every request is checked, so that no error of ours reaches the
// application's event queue or its Xlib error handler.

#include <xcb/shm.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <cstdlib>

#include "base/error.h"
#include "base/log.h"
#include "platform/os/socket.h"
#include "wsi/library.h"
#include "wsi/shared_picture.h"
#include "wsi/window.h"

namespace scoria::wsi {
namespace {

struct Xcb : Library {
  Xcb() : Library("libxcb.so.1") {}
  SCORIA_IMPORT(xcb_connection_has_error);
  SCORIA_IMPORT(xcb_create_gc_checked);
  SCORIA_IMPORT(xcb_depth_next);
  SCORIA_IMPORT(xcb_depth_visuals);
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
};

struct XcbShm : Library {
  XcbShm() : Library("libxcb-shm.so.0") {}
  SCORIA_IMPORT(xcb_shm_attach_fd_checked);
  SCORIA_IMPORT(xcb_shm_detach_checked);
  SCORIA_IMPORT(xcb_shm_id);
  SCORIA_IMPORT(xcb_shm_put_image_checked);
  SCORIA_IMPORT(xcb_shm_query_version);
  SCORIA_IMPORT(xcb_shm_query_version_reply);
};

const Xcb& xcb() {
  static const Xcb library;
  return library;
}

const XcbShm& shm() {
  static const XcbShm library;
  return library;
}

constexpr uint8_t kDepthWithoutAlpha = 24;
constexpr uint8_t kDepthWithAlpha = 32;

[[noreturn]] void fail_window_gone() { fail(VK_ERROR_SURFACE_LOST_KHR, "the X11 window, or its server, is gone"); }

template <typename Reply, typename Cookie>
Reply await_reply(Reply* (*receive)(xcb_connection_t*, Cookie, xcb_generic_error_t**), xcb_connection_t* connection,
                  Cookie cookie) {
  xcb_generic_error_t* error = nullptr;
  Reply* reply = receive(connection, cookie, &error);
  std::free(error);
  if (reply == nullptr) fail_window_gone();
  const Reply copy = *reply;
  std::free(reply);
  return copy;
}

// Waits until the server has carried the request out.
bool succeeds(xcb_connection_t* connection, xcb_void_cookie_t request) {
  xcb_generic_error_t* error = xcb().xcb_request_check(connection, request);
  const bool failed = error != nullptr || xcb().xcb_connection_has_error(connection) != 0;
  std::free(error);
  return !failed;
}

// A server may pack a depth of 24 into three bytes.
bool has_four_byte_pixels(const xcb_setup_t* setup, uint8_t depth) {
  if (depth != kDepthWithoutAlpha && depth != kDepthWithAlpha) return false;
  const xcb_format_t* formats = xcb().xcb_setup_pixmap_formats(setup);
  return std::any_of(formats, formats + setup->pixmap_formats_len,
                     [&](const xcb_format_t& format) { return format.depth == depth && format.bits_per_pixel == 32; });
}

// Sending a descriptor over any other kind of socket, or an unknown request, would close the connection.
bool can_share_memory(xcb_connection_t* connection) {
  if (!os::is_local_socket(xcb().xcb_get_file_descriptor(connection))) return false;
  try {
    const xcb_query_extension_reply_t* extension = xcb().xcb_get_extension_data(connection, shm().xcb_shm_id);
    if (extension == nullptr || extension->present == 0) return false;
    const auto version =
        await_reply(shm().xcb_shm_query_version_reply, connection, shm().xcb_shm_query_version(connection));
    return version.major_version > 1 || version.minor_version >= 2;
  } catch (const Error& error) {
    log(LogLevel::Info, "presenting without shared memory: %s", error.what());
    return false;
  }
}

// X11 has no signal for the next frame without a GPU's extensions, so nothing here is paced.
class XcbPresenter final : public Presenter {
 public:
  XcbPresenter(xcb_connection_t* connection, xcb_window_t window, uint8_t depth, const PresenterInfo& info)
      : connection_(connection),
        window_(window),
        depth_(depth),
        make_opaque_(info.is_opaque && depth == kDepthWithAlpha),
        pixels_(info.extent),
        context_(xcb().xcb_generate_id(connection)) {
    if (!succeeds(connection, xcb().xcb_create_gc_checked(connection, context_, window, 0, nullptr)))
      fail_window_gone();
    if (can_share_memory(connection)) attach_segment();
  }

  ~XcbPresenter() override {
    if (segment_ != XCB_NONE) succeeds(connection_, shm().xcb_shm_detach_checked(connection_, segment_));
    succeeds(connection_, xcb().xcb_free_gc_checked(connection_, context_));
  }

  void show(const format::Surface& picture, bool /*paced*/) override {
    pixels_.copy_from(picture, make_opaque_);
    if (!(segment_ != XCB_NONE ? put_shared() : put_through_socket())) fail_window_gone();
  }

 private:
  void attach_segment() {
    const int file = pixels_.file().duplicate().release();  // XCB closes what it sends
    if (file < 0) return;
    const xcb_shm_seg_t segment = xcb().xcb_generate_id(connection_);
    if (succeeds(connection_, shm().xcb_shm_attach_fd_checked(connection_, segment, file, 1))) segment_ = segment;
  }

  bool put_shared() const {
    const auto [width, height] = pixels_.extent();
    return succeeds(connection_,
                    shm().xcb_shm_put_image_checked(connection_, window_, context_, width, height, 0, 0, width, height,
                                                    0, 0, depth_, XCB_IMAGE_FORMAT_Z_PIXMAP, 0, segment_, 0));
  }

  bool put_through_socket() const {
    constexpr size_t kHeaderBytes = sizeof(xcb_put_image_request_t) + sizeof(uint32_t);
    const size_t request_bytes = size_t{xcb().xcb_get_maximum_request_length(connection_)} * sizeof(uint32_t);
    if (request_bytes < kHeaderBytes + pixels_.row_bytes()) return false;
    const auto band_rows = static_cast<uint32_t>((request_bytes - kHeaderBytes) / pixels_.row_bytes());
    const auto [width, height] = pixels_.extent();
    for (uint32_t top = 0; top < height; top += band_rows) {
      const uint32_t rows = std::min(band_rows, height - top);
      const xcb_void_cookie_t request = xcb().xcb_put_image_checked(
          connection_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, context_, width, rows, 0, static_cast<int16_t>(top), 0,
          depth_, rows * pixels_.row_bytes(), pixels_.row(top));
      if (!succeeds(connection_, request)) return false;
    }
    return true;
  }

  xcb_connection_t* connection_;
  xcb_window_t window_;
  uint8_t depth_;
  bool make_opaque_;
  SharedPicture pixels_;
  xcb_gcontext_t context_;
  xcb_shm_seg_t segment_ = XCB_NONE;
};

class XcbWindow final : public Window {
 public:
  XcbWindow(xcb_connection_t* connection, xcb_window_t window) : connection_(connection), window_(window) {}

  NativeId native_id() const override { return {connection_, window_}; }

  std::optional<VkExtent2D> extent() const override {
    const xcb_get_geometry_reply_t now = geometry();
    return VkExtent2D{now.width, now.height};
  }

  bool can_present() const override {
    const auto attributes = await_reply(xcb().xcb_get_window_attributes_reply, connection_,
                                        xcb().xcb_get_window_attributes(connection_, window_));
    return can_present_to_visual(connection_, attributes.visual);
  }

  bool can_be_translucent() const override { return geometry().depth == kDepthWithAlpha; }

  std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const override {
    if (!can_present()) fail(VK_ERROR_INITIALIZATION_FAILED, "the X11 window does not have 8 bits for each colour");
    return std::make_unique<XcbPresenter>(connection_, window_, geometry().depth, info);
  }

 private:
  xcb_get_geometry_reply_t geometry() const {
    return await_reply(xcb().xcb_get_geometry_reply, connection_, xcb().xcb_get_geometry(connection_, window_));
  }

  xcb_connection_t* connection_;
  xcb_window_t window_;
};

}  // namespace

std::shared_ptr<Window> make_xcb_window(xcb_connection_t* connection, uint32_t window) {
  return std::make_shared<XcbWindow>(connection, window);
}

bool can_present_to_visual(xcb_connection_t* connection, uint32_t visual) {
  const xcb_setup_t* setup = xcb().xcb_get_setup(connection);
  if (setup == nullptr || setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST) return false;
  const auto is_bgra = [&](const xcb_visualtype_t& type) {
    return type.visual_id == visual && type.red_mask == 0xff0000 && type.green_mask == 0xff00 && type.blue_mask == 0xff;
  };
  for (auto screen = xcb().xcb_setup_roots_iterator(setup); screen.rem != 0; xcb().xcb_screen_next(&screen)) {
    for (auto depth = xcb().xcb_screen_allowed_depths_iterator(screen.data); depth.rem != 0;
         xcb().xcb_depth_next(&depth)) {
      if (!has_four_byte_pixels(setup, depth.data->depth)) continue;
      const xcb_visualtype_t* types = xcb().xcb_depth_visuals(depth.data);
      if (std::any_of(types, types + depth.data->visuals_len, is_bgra)) return true;
    }
  }
  return false;
}

xcb_connection_t* connection_of_xlib_display(void* display) {
  static const auto get_connection =
      reinterpret_cast<xcb_connection_t* (*)(void*)>(Library("libX11-xcb.so.1").find("XGetXCBConnection"));
  return get_connection(display);
}

}  // namespace scoria::wsi
