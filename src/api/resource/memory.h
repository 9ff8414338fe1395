#pragma once

#include <cstddef>
#include <cstdint>

#include "api/device/object.h"
#include "api/device/physical_device.h"
#include "api/resource/host_pages.h"

namespace scoria::api {

class Device;

// There is one memory type: device-local, host-visible, coherent and cached.
inline constexpr uint32_t kMemoryTypeBits = 1;
// Every allocation starts at a multiple of this, and no resource needs more.
inline constexpr VkDeviceSize kMemoryAlignmentBytes = 64;
inline constexpr VkDeviceSize kHostPointerAlignmentBytes = 4096;
inline constexpr VkDeviceSize kMaxAllocationBytes = VkDeviceSize{1} << 34;

// Device memory is host memory, always mapped, and a device address is a host address. Memory that the driver
// allocates starts zeroed or poisoned, and kMemoryAlignmentBytes after its end are readable, for the sake of vector
// loads.
class DeviceMemory : public ObjectOf<VkDeviceMemory> {
 public:
  DeviceMemory(Device& device, const VkMemoryAllocateInfo& info);
  ~DeviceMemory();

  std::byte* data() const { return pages_.data(); }
  VkDeviceSize size_bytes() const { return reservation_.size_bytes(); }
  // For binding a resource. Throws Error if the range is not inside the allocation.
  std::byte* range(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) const;
  const HostPages& pages() const { return pages_; }

 private:
  Device& device_;
  HeapReservation reservation_;
  HostPages pages_;
};

// Answers a query for the needs of a buffer or an image, its pNext chain included.
void write_memory_requirements(VkDeviceSize size_bytes, VkMemoryRequirements2& output);

// The answer for VkExternalBufferProperties and VkExternalImageFormatProperties; all zero for an unsupported type.
VkExternalMemoryProperties external_memory_properties(VkExternalMemoryHandleTypeFlagBits type);

}  // namespace scoria::api
