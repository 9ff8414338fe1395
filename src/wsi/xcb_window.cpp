// X11 windows, for XCB and Xlib surfaces alike.

#include <algorithm>

#include "base/error.h"
#include "wsi/window.h"
#include "wsi/xcb_client.h"
#include "wsi/xcb_presenter.h"

namespace scoria::wsi {
namespace {

// Xlib is built on XCB, and this library gives the connection under a Display. Its own header would bring Xlib's
// macros.
struct XlibXcb : Library {
  XlibXcb() : Library("libX11-xcb.so.1") {}
  using GetConnection = xcb_connection_t* (*)(void* display);
  const GetConnection connection_of = reinterpret_cast<GetConnection>(find("XGetXCBConnection"));
};

// A server may pack a depth of 24 into three bytes.
bool has_four_byte_pixels(const xcb_setup_t* setup, uint8_t depth) {
  if (depth != kDepthWithoutAlpha && depth != kDepthWithAlpha) return false;
  const xcb_format_t* formats = xcb().xcb_setup_pixmap_formats(setup);
  return std::any_of(formats, formats + setup->pixmap_formats_len,
                     [&](const xcb_format_t& format) { return format.depth == depth && format.bits_per_pixel == 32; });
}

class XcbWindow : public Window {
 public:
  XcbWindow(xcb_connection_t* connection, xcb_window_t window) : connection_(connection), window_(window) {}

  NativeId native_id() const override { return {connection(), window_}; }

  std::optional<VkExtent2D> extent() const override {
    const xcb_get_geometry_reply_t geometry = geometry_of(connection(), window_);
    return VkExtent2D{geometry.width, geometry.height};
  }

  bool can_present() const override { return can_load<Xcb>() && has_fitting_visual(); }

  bool can_be_translucent() const override { return geometry_of(connection(), window_).depth == kDepthWithAlpha; }

  std::unique_ptr<Presenter> make_presenter(const PresenterInfo& info) const override {
    if (!has_fitting_visual()) {
      fail(VK_ERROR_INITIALIZATION_FAILED, "the X11 window does not have 4-byte pixels with 8 bits for each colour");
    }
    return make_xcb_presenter(connection(), window_, info);
  }

 private:
  virtual xcb_connection_t* connection() const { return connection_; }

  bool has_fitting_visual() const {
    const auto attributes = await_reply(xcb().xcb_get_window_attributes_reply, connection(),
                                        xcb().xcb_get_window_attributes(connection(), window_));
    return can_present_to_xcb_visual(connection(), attributes->visual);
  }

  xcb_connection_t* connection_;
  xcb_window_t window_;
};

class XlibWindow final : public XcbWindow {
 public:
  XlibWindow(void* display, xcb_window_t window) : XcbWindow(nullptr, window), display_(display) {}

  bool can_present() const override { return can_load<XlibXcb>() && XcbWindow::can_present(); }

 private:
  xcb_connection_t* connection() const override { return load<XlibXcb>().connection_of(display_); }

  void* display_;
};

}  // namespace

std::shared_ptr<Window> make_xcb_window(xcb_connection_t* connection, uint32_t window) {
  return std::make_shared<XcbWindow>(connection, window);
}

std::shared_ptr<Window> make_xlib_window(void* display, uint32_t window) {
  return std::make_shared<XlibWindow>(display, window);
}

bool can_present_to_xcb_visual(xcb_connection_t* connection, uint32_t visual) {
  if (!can_load<Xcb>()) return false;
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

bool can_present_to_xlib_visual(void* display, uint32_t visual) {
  return can_load<XlibXcb>() && can_present_to_xcb_visual(load<XlibXcb>().connection_of(display), visual);
}

}  // namespace scoria::wsi
