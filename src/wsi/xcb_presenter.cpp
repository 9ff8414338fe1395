// Sends pictures to an X server: through shared memory (MIT-SHM) where that can be had, and else through the socket.

#include "wsi/xcb_presenter.h"

#include <xcb/shm.h>

#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include "base/bits.h"
#include "base/log.h"
#include "platform/os/change_signal.h"
#include "platform/os/clock.h"
#include "platform/os/shared_memory.h"
#include "platform/os/socket.h"
#include "wsi/server_picture.h"
#include "wsi/xcb_client.h"
#include "wsi/xcb_refresh_rate.h"

namespace scoria::wsi {
namespace {

struct XcbShm : Library {
  XcbShm() : Library("libxcb-shm.so.0") {}
  SCORIA_IMPORT(xcb_shm_attach_fd_checked);
  SCORIA_IMPORT(xcb_shm_detach_checked);
  SCORIA_IMPORT(xcb_shm_id);
  SCORIA_IMPORT(xcb_shm_put_image_checked);
  SCORIA_IMPORT(xcb_shm_query_version);
  SCORIA_IMPORT(xcb_shm_query_version_reply);
};

const XcbShm& shm() { return load<XcbShm>(); }

// The window may be moved to another monitor.
constexpr uint64_t kRefreshRateLifetimeNs = os::kNsPerSecond;

// Each image in shared memory has whole pages, with room for the vector loads that read past its end.
size_t image_stride_bytes(const PresenterInfo& info) {
  constexpr size_t kPageBytes = 4096;
  return align_up(info.image_bytes, kPageBytes) + kPageBytes;
}

bool can_share_memory(xcb_connection_t* connection) {
  // Sending a descriptor over any other kind of socket would close the connection.
  if (!os::is_local_socket(xcb().xcb_get_file_descriptor(connection))) return false;
  if (!can_load<XcbShm>(LogLevel::Info) || !has_extension(connection, shm().xcb_shm_id)) return false;
  const auto version =
      await_reply(shm().xcb_shm_query_version_reply, connection, shm().xcb_shm_query_version(connection));
  return version->major_version > 1 || version->minor_version >= 2;  // the first to take descriptors
}

class XcbPresenter final : public Presenter {
 public:
  XcbPresenter(xcb_connection_t* connection, xcb_window_t window, const PresenterInfo& info)
      : connection_(connection),
        window_(window),
        extent_(info.extent),
        depth_(geometry_of(connection, window).depth),
        // With VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR the application's choice of a visual with alpha decides.
        make_opaque_(depth_ == kDepthWithAlpha && info.composite_alpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR),
        refresh_interval_ns_(query_refresh_interval_ns(connection, window)),
        context_(xcb().xcb_generate_id(connection)) {
    if (refresh_interval_ns_ == 0) log(LogLevel::Info, "the X11 screen has no refresh rate, so FIFO is not paced");
    if (!can_share_memory(connection) ||
        !(share_images(info) || attach_shared_memory(ServerPicture::size_bytes(extent_)))) {
      unshared_ = os::Mapping::zeros(ServerPicture::size_bytes(extent_));
      if (!unshared_) throw std::bad_alloc();
    }
    if (!succeeds(connection, xcb().xcb_create_gc_checked(connection, context_, window, 0, nullptr))) {
      detach_shared_memory();
      fail_window_gone();
    }
  }

  ~XcbPresenter() override {
    finish_put();
    detach_shared_memory();
    succeeds(connection_, xcb().xcb_free_gc_checked(connection_, context_));
  }

  std::byte* memory_of_image(uint32_t index) const override {
    return image_stride_bytes_ != 0 ? shared_.data() + index * image_stride_bytes_ : nullptr;
  }

  void show(const format::Surface& picture, const Frame& frame) override {
    wait_until_shown();
    for (const VkRect2D& rectangle : frame.damage.rectangles()) {
      if (!(shared_ ? put_shared(picture, rectangle) : put_through_socket(picture, rectangle))) fail_window_gone();
    }
  }

  void wait_until_shown() override {
    if (!finish_put()) fail_window_gone();
  }

  // Without a GPU's extensions X11 does not tell a client of each refresh, so frames are paced by the clock.
  uint64_t frame_interval_ns() noexcept override {
    if (refresh_interval_ns_ != 0 && refresh_rate_expiry_.has_passed()) {
      // A monitor that is switched off has no rate, and must not make the application spin.
      if (const uint64_t now_ns = query_refresh_interval_ns(connection_, window_)) refresh_interval_ns_ = now_ns;
      refresh_rate_expiry_ = os::Deadline::after(kRefreshRateLifetimeNs);
    }
    return refresh_interval_ns_;
  }

 private:
  // Where the server can take the images' pixels as they are, it reads them from the images themselves.
  bool share_images(const PresenterInfo& info) {
    const size_t size_bytes = info.image_count * image_stride_bytes(info);
    if (make_opaque_ || ServerPicture::has_red_first(info.format) || size_bytes > INT32_MAX) return false;
    if (!attach_shared_memory(size_bytes)) return false;
    image_stride_bytes_ = image_stride_bytes(info);
    return true;
  }

  bool attach_shared_memory(size_t size_bytes) {
    os::SharedMemory memory = os::SharedMemory::create("scoria-present", size_bytes);
    os::File sent = memory ? memory.file().duplicate() : os::File();  // XCB closes what it sends
    if (!sent) {
      log(LogLevel::Info, "presenting without shared memory: %s", os::shared_memory_error());
      return false;
    }
    constexpr uint8_t kReadOnly = 1;
    segment_ = xcb().xcb_generate_id(connection_);
    if (succeeds(connection_, shm().xcb_shm_attach_fd_checked(connection_, segment_, sent.release(), kReadOnly))) {
      shared_ = std::move(memory);
    }
    return static_cast<bool>(shared_);
  }

  void detach_shared_memory() const {
    if (shared_) succeeds(connection_, shm().xcb_shm_detach_checked(connection_, segment_));
  }

  // The server copies the picture while the device goes on with the next frame. What the application asks of the server
  // later, on this connection, still comes after it.
  bool put_shared(const format::Surface& picture, const VkRect2D& rectangle) {
    if (!finish_put()) return false;
    uint32_t row_pixels = extent_.width;
    uint32_t offset_bytes = 0;
    if (image_stride_bytes_ != 0) {
      row_pixels = picture.row_pitch_bytes / ServerPicture::kPixelBytes;
      offset_bytes = static_cast<uint32_t>(picture.data - shared_.data());
    } else {
      ServerPicture{shared_.data(), extent_}.copy_from(picture, rectangle, rectangle.offset, make_opaque_);
    }
    const auto x = static_cast<int16_t>(rectangle.offset.x);
    const auto y = static_cast<int16_t>(rectangle.offset.y);
    pending_put_ = shm().xcb_shm_put_image_checked(connection_, window_, context_, row_pixels, extent_.height, x, y,
                                                   rectangle.extent.width, rectangle.extent.height, x, y, depth_,
                                                   XCB_IMAGE_FORMAT_Z_PIXMAP, /*send_event=*/0, segment_, offset_bytes);
    return xcb().xcb_flush(connection_) > 0;
  }

  // Waits until the server has read the shared memory.
  bool finish_put() { return !pending_put_ || succeeds(connection_, *std::exchange(pending_put_, std::nullopt)); }

  // In as many bands of rows as the server's limit on the length of a request needs.
  bool put_through_socket(const format::Surface& picture, const VkRect2D& rectangle) const {
    const ServerPicture packed{unshared_.data(), rectangle.extent};
    packed.copy_from(picture, rectangle, {}, make_opaque_);

    constexpr size_t kHeaderBytes = sizeof(xcb_put_image_request_t) + sizeof(uint32_t);  // with BIG-REQUESTS' length
    const size_t request_bytes = size_t{xcb().xcb_get_maximum_request_length(connection_)} * sizeof(uint32_t);
    if (request_bytes < kHeaderBytes + packed.row_bytes()) return false;
    const auto band_rows = static_cast<uint32_t>((request_bytes - kHeaderBytes) / packed.row_bytes());
    const auto [width, height] = rectangle.extent;
    for (uint32_t top = 0; top < height; top += band_rows) {
      const uint32_t rows = std::min(band_rows, height - top);
      const xcb_void_cookie_t request = xcb().xcb_put_image_checked(
          connection_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, context_, width, rows,
          static_cast<int16_t>(rectangle.offset.x), static_cast<int16_t>(rectangle.offset.y + top), /*left_pad=*/0,
          depth_, rows * packed.row_bytes(),
          reinterpret_cast<const uint8_t*>(packed.data) + size_t{top} * packed.row_bytes());
      if (!succeeds(connection_, request)) return false;
    }
    return true;
  }

  xcb_connection_t* connection_;
  xcb_window_t window_;
  VkExtent2D extent_;
  uint8_t depth_;
  bool make_opaque_;
  uint64_t refresh_interval_ns_;
  os::Deadline refresh_rate_expiry_ = os::Deadline::after(kRefreshRateLifetimeNs);
  xcb_gcontext_t context_;
  xcb_shm_seg_t segment_ = XCB_NONE;
  std::optional<xcb_void_cookie_t> pending_put_;
  size_t image_stride_bytes_ = 0;  // 0 unless the images are in shared_
  // One of these two holds the pixels that the server is given.
  os::SharedMemory shared_;
  os::Mapping unshared_;
};

}  // namespace

std::unique_ptr<Presenter> make_xcb_presenter(xcb_connection_t* connection, xcb_window_t window,
                                              const PresenterInfo& info) {
  return std::make_unique<XcbPresenter>(connection, window, info);
}

}  // namespace scoria::wsi
