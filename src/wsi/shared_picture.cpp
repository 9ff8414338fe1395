#include "wsi/shared_picture.h"

#include <bit>
#include <span>

#include "base/error.h"
#include "transfer/surface_ops.h"

namespace scoria::wsi {
namespace {

constexpr uint32_t kAlphaBits = 0xff000000;
constexpr uint32_t kRedAndBlueBits = 0x00ff00ff;

bool has_red_first(VkFormat format) { return format == VK_FORMAT_R8G8B8A8_UNORM || format == VK_FORMAT_R8G8B8A8_SRGB; }

}  // namespace

SharedPicture::SharedPicture(VkExtent2D extent)
    : extent_(extent), memory_(os::SharedMemory::create("scoria-present", size_bytes())) {
  if (!memory_)
    fail(VK_ERROR_OUT_OF_HOST_MEMORY, "no shared memory for a picture of %ux%u pixels", extent.width, extent.height);
}

void SharedPicture::copy_from(const format::Surface& picture, bool make_opaque) {
  const format::Surface rows = {.data = memory_.data(),
                                .format = picture.format,
                                .width = extent_.width,
                                .height = extent_.height,
                                .slices = 1,
                                .row_pitch_bytes = row_bytes(),
                                .sample_pitch_bytes = size_bytes(),
                                .slice_pitch_bytes = size_bytes()};
  transfer::copy_surface(picture, {.width = extent_.width, .height = extent_.height}, rows, {});

  const std::span pixels(reinterpret_cast<uint32_t*>(memory_.data()), size_bytes() / sizeof(uint32_t));
  if (has_red_first(picture.format->format)) {
    for (uint32_t& pixel : pixels) pixel = (pixel & ~kRedAndBlueBits) | std::rotl(pixel & kRedAndBlueBits, 16);
  }
  if (make_opaque) {
    for (uint32_t& pixel : pixels) pixel |= kAlphaBits;
  }
}

}  // namespace scoria::wsi
