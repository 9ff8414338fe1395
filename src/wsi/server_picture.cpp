#include "wsi/server_picture.h"

#include <bit>
#include <span>

#include "base/assert.h"
#include "transfer/surface_ops.h"

namespace scoria::wsi {
namespace {

constexpr uint32_t kAlphaBits = 0xff000000;
constexpr uint32_t kRedAndBlueBits = 0x00ff00ff;

}  // namespace

void ServerPicture::copy_from(const format::Surface& picture, const VkRect2D& source, VkOffset2D target,
                              bool make_opaque) const {
  const auto [width, height] = source.extent;
  const transfer::Origin origin = {static_cast<uint32_t>(target.x), static_cast<uint32_t>(target.y)};
  SCORIA_ASSERT(origin.x + width <= extent.width && origin.y + height <= extent.height);
  const format::Surface rows = {.data = data,
                                .format = picture.format,
                                .width = extent.width,
                                .height = extent.height,
                                .slices = 1,
                                .row_pitch_bytes = row_bytes(),
                                .sample_pitch_bytes = size_bytes(extent),
                                .slice_pitch_bytes = size_bytes(extent)};
  const format::Box box = {.x = static_cast<uint32_t>(source.offset.x),
                           .y = static_cast<uint32_t>(source.offset.y),
                           .width = width,
                           .height = height};
  transfer::copy_surface(picture, box, rows, origin);

  const bool swap_red_and_blue = has_red_first(picture.format->format);
  for (uint32_t y = 0; y < height; ++y) {
    const std::span row(reinterpret_cast<uint32_t*>(rows.block(origin.x, origin.y + y)), width);
    if (swap_red_and_blue) {
      for (uint32_t& pixel : row) pixel = (pixel & ~kRedAndBlueBits) | std::rotl(pixel & kRedAndBlueBits, 16);
    }
    if (make_opaque) {
      for (uint32_t& pixel : row) pixel |= kAlphaBits;
    }
  }
}

}  // namespace scoria::wsi
