#include "api/resource/buffer.h"

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/bind_status.h"
#include "api/resource/memory.h"
#include "base/error.h"

namespace scoria::api {
namespace {

void get_requirements2(Device& /*device*/, const VkBufferMemoryRequirementsInfo2& info, VkMemoryRequirements2& output) {
  write_memory_requirements(object_of<Buffer>(info.buffer).size_bytes(), output);
}

void get_requirements(Device& device, VkBuffer buffer, VkMemoryRequirements& output) {
  VkMemoryRequirements2 requirements{};
  get_requirements2(device, {.buffer = buffer}, requirements);
  output = requirements.memoryRequirements;
}

void get_device_requirements(Device& /*device*/, const VkDeviceBufferMemoryRequirements& info,
                             VkMemoryRequirements2& output) {
  write_memory_requirements(info.pCreateInfo->size, output);
}

void bind_memory(Device& /*device*/, Buffer& buffer, DeviceMemory& memory, VkDeviceSize offset) {
  buffer.bind(memory, offset);
}

VkResult bind_memory2(Device& /*device*/, uint32_t count, const VkBindBufferMemoryInfo* infos) {
  return bind_each(array_of(infos, count), "vkBindBufferMemory2", [](const VkBindBufferMemoryInfo& info) {
    object_of<Buffer>(info.buffer).bind(object_of<DeviceMemory>(info.memory), info.memoryOffset);
  });
}

VkDeviceAddress get_address(Device& /*device*/, const VkBufferDeviceAddressInfo& info) {
  return reinterpret_cast<VkDeviceAddress>(object_of<Buffer>(info.buffer).data());
}

// The device lacks bufferDeviceAddressCaptureReplay, so no buffer has a capture address.
uint64_t get_capture_address(Device& /*device*/, const VkBufferDeviceAddressInfo& /*info*/) { return 0; }

void get_external_properties(PhysicalDevice& /*device*/, const VkPhysicalDeviceExternalBufferInfo& info,
                             VkExternalBufferProperties& output) {
  output.externalMemoryProperties = external_memory_properties(info.handleType);
  // The specification wants handleType in compatibleHandleTypes even if it is not supported.
  output.externalMemoryProperties.compatibleHandleTypes |= info.handleType;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateBuffer, create_object<Buffer, VkBufferCreateInfo>),
                    SCORIA_ENTRY(vkDestroyBuffer, destroy_object<Buffer>),
                    SCORIA_ENTRY(vkGetBufferMemoryRequirements, get_requirements),
                    SCORIA_ENTRY(vkGetBufferMemoryRequirements2, get_requirements2),
                    SCORIA_ENTRY(vkGetDeviceBufferMemoryRequirements, get_device_requirements),
                    SCORIA_ENTRY(vkBindBufferMemory, bind_memory), SCORIA_ENTRY(vkBindBufferMemory2, bind_memory2),
                    SCORIA_ENTRY(vkGetBufferDeviceAddress, get_address),
                    SCORIA_ENTRY(vkGetBufferOpaqueCaptureAddress, get_capture_address),
                    SCORIA_ENTRY(vkGetPhysicalDeviceExternalBufferProperties, get_external_properties))

}  // namespace

Buffer::Buffer(const VkBufferCreateInfo& info) : size_bytes_(info.size) {
  if (size_bytes_ > kMaxAllocationBytes) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "%zu bytes are more than maxBufferSize", size_bytes_);
  }
}

void Buffer::bind(const DeviceMemory& memory, VkDeviceSize offset_bytes) {
  data_ = memory.range(offset_bytes, size_bytes_);
  memory_name_.bind("buffer", debug_name(), data_, size_bytes_);
}

std::byte* Buffer::checked_range(VkDeviceSize offset_bytes, VkDeviceSize size_bytes) const {
  if (data_ == nullptr) fail_invalid("the buffer has no memory");
  if (offset_bytes > size_bytes_ || size_bytes > size_bytes_ - offset_bytes) {
    fail_invalid("%zu bytes at offset %zu are not inside a buffer of %zu", size_bytes, offset_bytes, size_bytes_);
  }
  return data_ + offset_bytes;
}

}  // namespace scoria::api
