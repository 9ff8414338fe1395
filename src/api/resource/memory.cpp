#include "api/resource/memory.h"

#include <cstring>

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "base/settings.h"
#include "runtime/probe.h"

namespace scoria::api {
namespace {

constexpr VkExternalMemoryHandleTypeFlags kHostPointerTypes =
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT |
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT;

bool wants_zeros(const VkMemoryAllocateInfo& info) {
  const auto* flags =
      find_in_chain<VkMemoryAllocateFlagsInfo>(info.pNext, VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO);
  return flags != nullptr && (flags->flags & VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT) != 0;
}

// Shaders that use descriptor heaps look up live memory by pages.
bool needs_own_pages(const Device& device) { return device.features().ext_descriptor_heap.descriptorHeap != VK_FALSE; }

HostPages obtain_pages(const Device& device, const VkMemoryAllocateInfo& info) {
  if (info.memoryTypeIndex != 0) fail_invalid("there is no memory type %u", info.memoryTypeIndex);
  const auto* pointer = find_in_chain<VkImportMemoryHostPointerInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
  if (pointer != nullptr && pointer->handleType != 0) {
    if (pointer->pHostPointer == nullptr) fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "the host pointer is null");
    return HostPages::borrow(pointer->pHostPointer);
  }
  const auto* file = find_in_chain<VkImportMemoryFdInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR);
  if (file != nullptr && file->handleType != 0) return HostPages::import_file(file->fd, info.allocationSize);
  const auto* exported =
      find_in_chain<VkExportMemoryAllocateInfo>(info.pNext, VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO);
  const bool is_exported = exported != nullptr && exported->handleTypes != 0;
  HostPages pages = is_exported ? HostPages::allocate_shareable(info.allocationSize)
                                : HostPages::allocate(info.allocationSize, needs_own_pages(device));
  if (settings().poison && !wants_zeros(info)) std::memset(pages.data(), runtime::kPoisonByte, info.allocationSize);
  return pages;
}

// Without this feature no shader can hold an address, so the table of live allocations is not needed.
bool tracks_addresses(const Device& device) { return device.features().v12.bufferDeviceAddress != VK_FALSE; }

void map_memory2(Device& /*device*/, const VkMemoryMapInfo& info, void*& data) {
  const DeviceMemory& memory = object_of<DeviceMemory>(info.memory);
  data = memory.range(info.offset, info.size == VK_WHOLE_SIZE ? 0 : info.size);
}

void map_memory(Device& device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size, VkMemoryMapFlags flags,
                void*& data) {
  map_memory2(device, {.flags = flags, .memory = memory, .offset = offset, .size = size}, data);
}

// These have nothing to do: memory is always mapped and coherent, and paging is up to the operating system.
void unmap_memory(Device& /*device*/, VkDeviceMemory /*memory*/) {}
void unmap_memory2(Device& /*device*/, const VkMemoryUnmapInfo& /*info*/) {}
void synchronise_ranges(Device& /*device*/, uint32_t /*count*/, const VkMappedMemoryRange* /*ranges*/) {}
void set_priority(Device& /*device*/, VkDeviceMemory /*memory*/, float /*priority*/) {}

void get_commitment(Device& /*device*/, DeviceMemory& memory, VkDeviceSize& size_bytes) {
  size_bytes = memory.size_bytes();
}

// The device lacks bufferDeviceAddressCaptureReplay, so no memory has a capture address.
uint64_t get_capture_address(Device& /*device*/, const VkDeviceMemoryOpaqueCaptureAddressInfo& /*info*/) { return 0; }

void get_file(Device& /*device*/, const VkMemoryGetFdInfoKHR& info, int& file) {
  file = object_of<DeviceMemory>(info.memory).pages().export_file();
}

// Scoria imports only opaque descriptors, which this command does not accept
// (VUID-vkGetMemoryFdPropertiesKHR-handleType-00674).
VkResult get_file_properties(Device& /*device*/, VkExternalMemoryHandleTypeFlagBits /*type*/, int /*file*/,
                             VkMemoryFdPropertiesKHR& /*properties*/) {
  return VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

VkResult get_host_pointer_properties(Device& /*device*/, VkExternalMemoryHandleTypeFlagBits type,
                                     const void* /*pointer*/, VkMemoryHostPointerPropertiesEXT& properties) {
  if ((type & kHostPointerTypes) == 0) return VK_ERROR_INVALID_EXTERNAL_HANDLE;
  properties.memoryTypeBits = kMemoryTypeBits;
  return VK_SUCCESS;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkAllocateMemory, create_object<DeviceMemory, VkMemoryAllocateInfo>),
                    SCORIA_ENTRY(vkFreeMemory, destroy_object<DeviceMemory>), SCORIA_ENTRY(vkMapMemory, map_memory),
                    SCORIA_ENTRY(vkMapMemory2, map_memory2), SCORIA_ENTRY(vkUnmapMemory, unmap_memory),
                    SCORIA_ENTRY(vkUnmapMemory2, unmap_memory2),
                    SCORIA_ENTRY(vkFlushMappedMemoryRanges, synchronise_ranges),
                    SCORIA_ENTRY(vkInvalidateMappedMemoryRanges, synchronise_ranges),
                    SCORIA_ENTRY(vkSetDeviceMemoryPriorityEXT, set_priority),
                    SCORIA_ENTRY(vkGetDeviceMemoryCommitment, get_commitment),
                    SCORIA_ENTRY(vkGetDeviceMemoryOpaqueCaptureAddress, get_capture_address),
                    SCORIA_ENTRY(vkGetMemoryFdKHR, get_file),
                    SCORIA_ENTRY(vkGetMemoryFdPropertiesKHR, get_file_properties),
                    SCORIA_ENTRY(vkGetMemoryHostPointerPropertiesEXT, get_host_pointer_properties))

}  // namespace

DeviceMemory::DeviceMemory(Device& device, const VkMemoryAllocateInfo& info)
    : device_(device), reservation_(device.physical_device(), info.allocationSize), pages_(obtain_pages(device, info)) {
  if (tracks_addresses(device_)) device_.engine().allocations().add(data(), size_bytes());
}

DeviceMemory::~DeviceMemory() {
  if (tracks_addresses(device_)) device_.engine().allocations().remove(data(), size_bytes());
}

std::byte* DeviceMemory::range(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) const {
  if (offset_bytes > size_bytes() || length_bytes > size_bytes() - offset_bytes) {
    fail_invalid("%zu bytes at offset %zu are not inside an allocation of %zu", length_bytes, offset_bytes,
                 size_bytes());
  }
  return data() + offset_bytes;
}

void write_memory_requirements(VkDeviceSize size_bytes, VkMemoryRequirements2& output) {
  output.memoryRequirements = {size_bytes, kMemoryAlignmentBytes, kMemoryTypeBits};
  if (auto* dedicated =
          find_in_chain<VkMemoryDedicatedRequirements>(output.pNext, VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS)) {
    fill_output(*dedicated, {.prefersDedicatedAllocation = VK_FALSE, .requiresDedicatedAllocation = VK_FALSE});
  }
}

VkExternalMemoryProperties external_memory_properties(VkExternalMemoryHandleTypeFlagBits type) {
  const VkExternalMemoryHandleTypeFlags types = type;
  if (type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) {
    return {VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT, types, types};
  }
  if ((type & kHostPointerTypes) != 0) return {VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT, 0, types};
  return {};
}

}  // namespace scoria::api
