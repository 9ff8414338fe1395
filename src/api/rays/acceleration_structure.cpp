#include "api/rays/acceleration_structure.h"

#include <cstring>

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/limits.h"
#include "api/resource/buffer.h"
#include "api/resource/capture_address.h"

namespace scoria::api {
namespace {

VkDeviceAddress get_address(Device& /*device*/, const VkAccelerationStructureDeviceAddressInfoKHR& info) {
  return object_of<AccelerationStructure>(info.accelerationStructure).address();
}

// Its address is replayed with its buffer's.
void get_capture_data(Device& /*device*/, const VkAccelerationStructureCaptureDescriptorDataInfoEXT& /*info*/,
                      void* data) {
  if (data == nullptr) fail_null_argument();
  std::memset(data, 0, kCaptureDataBytes);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateAccelerationStructureKHR,
                                 create_object<AccelerationStructure, VkAccelerationStructureCreateInfoKHR>),
                    SCORIA_ENTRY(vkCreateAccelerationStructure2KHR,
                                 create_object<AccelerationStructure, VkAccelerationStructureCreateInfo2KHR>),
                    SCORIA_ENTRY(vkDestroyAccelerationStructureKHR, destroy_object<AccelerationStructure>),
                    SCORIA_ENTRY(vkGetAccelerationStructureDeviceAddressKHR, get_address),
                    SCORIA_ENTRY(vkGetAccelerationStructureOpaqueCaptureDescriptorDataEXT, get_capture_data))

}  // namespace

AccelerationStructure::AccelerationStructure(Device& device, const VkAccelerationStructureCreateInfoKHR& info)
    : device_(device), size_bytes_(info.size), buffer_(&object_of<Buffer>(info.buffer)), offset_bytes_(info.offset) {
  if (buffer_->data() == nullptr) return;
  const auto address = reinterpret_cast<uint64_t>(buffer_->checked_range(offset_bytes_, size_bytes_));
  if (info.deviceAddress != 0 && info.deviceAddress != address) {
    fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "the buffer is not at the captured address 0x%lx",
         info.deviceAddress);
  }
  come_alive(address);
}

AccelerationStructure::AccelerationStructure(Device& device, const VkAccelerationStructureCreateInfo2KHR& info)
    : device_(device), size_bytes_(info.addressRange.size) {
  runtime::AddressLookup(device.engine().allocations())
      .checked_range(info.addressRange.address, size_bytes_, {"the acceleration structure"});
  if (info.addressRange.address == 0) fail_invalid("an acceleration structure has no address");
  come_alive(info.addressRange.address);
}

AccelerationStructure::~AccelerationStructure() {
  if (address_ != 0) device_.engine().structures().remove(reinterpret_cast<const void*>(address_), size_bytes_);
}

void AccelerationStructure::come_alive(uint64_t address) {
  device_.engine().structures().add(reinterpret_cast<const void*>(address), size_bytes_);
  address_ = address;
}

uint64_t AccelerationStructure::address() {
  const std::lock_guard lock(mutex_);
  if (address_ == 0) come_alive(reinterpret_cast<uint64_t>(buffer_->checked_range(offset_bytes_, size_bytes_)));
  return address_;
}

uint64_t address_of(VkAccelerationStructureKHR handle) {
  return handle != VK_NULL_HANDLE ? from_handle<AccelerationStructure>(handle)->address() : 0;
}

rays::LiveTables live_tables(Device& device) { return {device.engine().allocations(), device.engine().structures()}; }

void fill_properties(VkPhysicalDeviceAccelerationStructurePropertiesKHR& properties) {
  fill_output(properties, {
                              .maxGeometryCount = rays::kMaxGeometries,
                              .maxInstanceCount = rays::kMaxInstances,
                              .maxPrimitiveCount = rays::kMaxPrimitives,
                              .maxPerStageDescriptorAccelerationStructures = kMaxDescriptors,
                              .maxPerStageDescriptorUpdateAfterBindAccelerationStructures = kMaxDescriptors,
                              .maxDescriptorSetAccelerationStructures = kMaxDescriptors,
                              .maxDescriptorSetUpdateAfterBindAccelerationStructures = kMaxDescriptors,
                              .minAccelerationStructureScratchOffsetAlignment = 8,
                          });
}

}  // namespace scoria::api
