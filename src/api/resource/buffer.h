#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "api/device/object.h"
#include "observe/checks/memory_names.h"

namespace scoria::api {

class DeviceMemory;

class Buffer : public ObjectOf<VkBuffer> {
 public:
  explicit Buffer(const VkBufferCreateInfo& info);

  void bind(const DeviceMemory& memory, VkDeviceSize offset_bytes);

  VkDeviceSize size_bytes() const { return size_bytes_; }
  // Null until memory is bound.
  std::byte* data() const { return data_; }

  // The part of that range that is inside the buffer, which also handles VK_WHOLE_SIZE. Empty if no memory is bound.
  std::span<std::byte> range(VkDeviceSize offset_bytes, VkDeviceSize size_bytes = VK_WHOLE_SIZE) const {
    if (data_ == nullptr || offset_bytes > size_bytes_) return {};
    return {data_ + offset_bytes, std::min(size_bytes, size_bytes_ - offset_bytes)};
  }

  // The start of that range. Throws Error unless all of it is inside the buffer and has memory.
  std::byte* checked_range(VkDeviceSize offset_bytes, VkDeviceSize size_bytes) const;

 private:
  VkDeviceSize size_bytes_;
  std::byte* data_ = nullptr;
  observe::MemoryName memory_name_;
};

}  // namespace scoria::api
