#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

#include "format/surface.h"
#include "platform/os/shared_memory.h"

namespace scoria::wsi {

// Rows of blue, green, red and alpha bytes, as both X11 and Wayland take them, in memory that the server can map.
class SharedPicture {
 public:
  explicit SharedPicture(VkExtent2D extent);
  SharedPicture(const SharedPicture&) = delete;
  SharedPicture& operator=(const SharedPicture&) = delete;

  const os::File& file() const { return memory_.file(); }
  VkExtent2D extent() const { return extent_; }
  uint32_t row_bytes() const { return extent_.width * sizeof(uint32_t); }
  size_t size_bytes() const { return size_t{row_bytes()} * extent_.height; }
  const uint8_t* row(uint32_t y) const {
    return reinterpret_cast<const uint8_t*>(memory_.data()) + size_t{y} * row_bytes();
  }

  // `picture` has the same extent, and is RGBA or BGRA.
  void copy_from(const format::Surface& picture, bool make_opaque);

 private:
  VkExtent2D extent_;
  os::SharedMemory memory_;
};

}  // namespace scoria::wsi
