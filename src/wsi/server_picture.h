#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

#include "format/surface.h"

namespace scoria::wsi {

// A view of pixels as both X11 and Wayland take them: rows of blue, green, red and alpha bytes, with no padding.
struct ServerPicture {
  static constexpr uint32_t kPixelBytes = 4;

  static bool has_red_first(VkFormat format) {
    return format == VK_FORMAT_R8G8B8A8_UNORM || format == VK_FORMAT_R8G8B8A8_SRGB;
  }
  static size_t size_bytes(VkExtent2D extent) { return size_t{kPixelBytes} * extent.width * extent.height; }
  uint32_t row_bytes() const { return kPixelBytes * extent.width; }

  // Copies a rectangle of an RGBA or BGRA picture to `target` in this one.
  void copy_from(const format::Surface& picture, const VkRect2D& source, VkOffset2D target, bool make_opaque) const;

  std::byte* data;
  VkExtent2D extent;
};

}  // namespace scoria::wsi
