#pragma once

#include <cstdint>
#include <mutex>

#include "api/device/object.h"
#include "rays/structure_finder.h"
#include "vulkan_additions.h"

namespace scoria::api {

class Buffer;
class Device;

// Only a range of memory: all that a build makes is in there.
class AccelerationStructure : public ObjectOf<VkAccelerationStructureKHR> {
 public:
  AccelerationStructure(Device& device, const VkAccelerationStructureCreateInfoKHR& info);
  AccelerationStructure(Device& device, const VkAccelerationStructureCreateInfo2KHR& info);
  ~AccelerationStructure();

  // Throws Error while its buffer has no memory. Thread-safe.
  uint64_t address();

 private:
  void come_alive(uint64_t address);

  Device& device_;
  uint64_t size_bytes_;
  // Its buffer may get memory later, so the address is taken on first use.
  const Buffer* buffer_ = nullptr;
  uint64_t offset_bytes_ = 0;
  std::mutex mutex_;
  uint64_t address_ = 0;
};

// 0 for VK_NULL_HANDLE.
uint64_t address_of(VkAccelerationStructureKHR handle);

rays::LiveTables live_tables(Device& device);

}  // namespace scoria::api
