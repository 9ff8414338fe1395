#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>

#include "api/device/object.h"
#include "observe/checks/memory_names.h"

namespace scoria::api {

class Device;
class DeviceMemory;
class SparseRange;

class Buffer : public ObjectOf<VkBuffer> {
 public:
  Buffer(Device& device, const VkBufferCreateInfo& info);
  ~Buffer();

  void bind(DeviceMemory& memory, VkDeviceSize offset_bytes);

  VkDeviceSize size_bytes() const { return size_bytes_; }
  VkDeviceSize alignment_bytes() const { return alignment_bytes_; }
  // 0 unless it was created with an opaque capture address.
  uint64_t requested_address() const { return replayed_address_; }
  // Null until memory is bound, unless it is sparse.
  std::byte* data() const { return data_; }
  // Null unless it was created for sparse binding.
  SparseRange* sparse_range() const { return sparse_range_.get(); }

  // The part of that range that is inside the buffer, which also handles VK_WHOLE_SIZE. Empty if no memory is bound.
  std::span<std::byte> range(VkDeviceSize offset_bytes, VkDeviceSize size_bytes = VK_WHOLE_SIZE) const {
    if (data_ == nullptr || offset_bytes > size_bytes_) return {};
    return {data_ + offset_bytes, std::min(size_bytes, size_bytes_ - offset_bytes)};
  }

  // The start of that range. Throws Error unless all of it is inside the buffer and has memory.
  std::byte* checked_range(VkDeviceSize offset_bytes, VkDeviceSize size_bytes) const;

 private:
  Device& device_;
  VkDeviceSize size_bytes_;
  VkDeviceSize alignment_bytes_;
  std::byte* data_ = nullptr;
  uint64_t replayed_address_;  // 0: any
  std::unique_ptr<SparseRange> sparse_range_;
  observe::MemoryName memory_name_;
};

}  // namespace scoria::api
