#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>

#include "api/device/object.h"
#include "api/device/physical_device.h"
#include "api/resource/host_pages.h"

namespace scoria::api {

class Device;
class SharedBlocks;

// There is one memory type: device-local, host-visible, coherent and cached.
inline constexpr uint32_t kMemoryTypeBits = 1;
// What images and most buffers need.
inline constexpr VkDeviceSize kMemoryAlignmentBytes = 64;
// Vulkan asks this of an acceleration structure's address. Every allocation starts at a multiple of it.
inline constexpr VkDeviceSize kStructureAlignmentBytes = 256;
inline constexpr VkDeviceSize kHostPointerAlignmentBytes = 4096;
inline constexpr VkDeviceSize kMaxAllocationBytes = VkDeviceSize{1} << 34;

// Device memory is host memory, always mapped, and a device address is a host address. Memory that the driver
// allocates starts zeroed or poisoned, and kMemoryAlignmentBytes after its end are readable, for the sake of vector
// loads.
class DeviceMemory : public ObjectOf<VkDeviceMemory> {
 public:
  DeviceMemory(Device& device, const VkMemoryAllocateInfo& info);
  ~DeviceMemory();

  // The first sparse bind moves memory that has been neither mapped nor bound.
  std::byte* data() const { return pages_.data(); }
  VkDeviceSize size_bytes() const { return reservation_.size_bytes(); }
  // For binding a resource, and for mapping. Like all that take a range, they throw Error unless it is inside the
  // allocation.
  std::byte* range(VkDeviceSize offset_bytes, VkDeviceSize length_bytes);
  std::byte* map(VkDeviceSize offset_bytes, VkDeviceSize length_bytes);
  const HostPages& pages() const { return pages_; }
  // 0 unless it was allocated for capture and replay.
  uint64_t capture_address() const { return is_captured_ ? reinterpret_cast<uint64_t>(data()) : 0; }

  // Sparse binding, of whole blocks: see shared_blocks.h. The first of these must be called before the others.
  void prepare_for_sparse_binding(VkDeviceSize offset_bytes, VkDeviceSize length_bytes);
  bool is_shared(VkDeviceSize offset_bytes, VkDeviceSize length_bytes);
  void share(VkDeviceSize offset_bytes, VkDeviceSize length_bytes);
  std::byte* shared_data() const;
  // Whether work that has not finished could reach it through an ordinary resource.
  bool may_be_in_use_by_device();

 private:
  void check_range(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) const;

  Device& device_;
  HeapReservation reservation_;
  HostPages pages_;
  bool is_captured_;

  std::mutex mutex_;        // for the rest, as binding memory needs no lock of the application's
  bool is_mapped_ = false;  // these two stay true
  bool has_resources_ = false;
  std::unique_ptr<SharedBlocks> shared_blocks_;
};

// Whether shaders can hold addresses. If not, the table of live allocations is not needed.
bool tracks_addresses(const Device& device);

// Answers a query for the needs of a buffer or an image, its pNext chain included.
void write_memory_requirements(VkDeviceSize size_bytes, bool is_sparse, VkMemoryRequirements2& output,
                               VkDeviceSize alignment_bytes = kMemoryAlignmentBytes);

// The answer for VkExternalBufferProperties and VkExternalImageFormatProperties; all zero for an unsupported type.
VkExternalMemoryProperties external_memory_properties(VkExternalMemoryHandleTypeFlagBits type, bool is_sparse);

}  // namespace scoria::api
