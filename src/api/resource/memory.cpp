#include "api/resource/memory.h"

#include <algorithm>
#include <cstring>
#include <functional>

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/shared_blocks.h"
#include "api/sync/queue.h"
#include "base/bits.h"
#include "base/error.h"
#include "base/settings.h"
#include "runtime/probe.h"
#include "runtime/residency.h"

namespace scoria::api {
namespace {

constexpr VkExternalMemoryHandleTypeFlags kHostPointerTypes =
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT |
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT;

bool has_flag(const VkMemoryAllocateInfo& info, VkMemoryAllocateFlagBits flag) {
  const auto* flags =
      find_in_chain<VkMemoryAllocateFlagsInfo>(info.pNext, VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO);
  return flags != nullptr && (flags->flags & flag) != 0;
}

bool is_for_capture(const VkMemoryAllocateInfo& info) {
  return has_flag(info, VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT);
}

// Shaders that use descriptor heaps look up live memory by pages.
bool needs_own_pages(const Device& device) { return device.features().ext_descriptor_heap.descriptorHeap != VK_FALSE; }

// `file` gives the pages, if a file backs them.
HostPages place_pages(const Device& device, const VkMemoryAllocateInfo& info, const std::function<HostPages()>& file) {
  if (!is_for_capture(info)) return file ? file() : HostPages::allocate(info.allocationSize, needs_own_pages(device));
  const auto* replay = find_in_chain<VkMemoryOpaqueCaptureAddressAllocateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO);
  HostPages pages =
      HostPages::allocate_for_capture(info.allocationSize, replay != nullptr ? replay->opaqueCaptureAddress : 0);
  if (file) pages.take_file_from(file(), info.allocationSize);
  return pages;
}

HostPages obtain_pages(const Device& device, const VkMemoryAllocateInfo& info) {
  if (info.memoryTypeIndex != 0) fail_invalid("there is no memory type %u", info.memoryTypeIndex);
  const auto* pointer = find_in_chain<VkImportMemoryHostPointerInfoEXT>(
      info.pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
  if (pointer != nullptr && pointer->handleType != 0) {
    if (pointer->pHostPointer == nullptr) fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "the host pointer is null");
    return HostPages::borrow(pointer->pHostPointer);
  }
  const auto* file = find_in_chain<VkImportMemoryFdInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR);
  if (file != nullptr && file->handleType != 0) {
    return place_pages(device, info, [&] { return HostPages::import_file(file->fd, info.allocationSize); });
  }
  const auto* exported =
      find_in_chain<VkExportMemoryAllocateInfo>(info.pNext, VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO);
  const bool is_exported = exported != nullptr && exported->handleTypes != 0;
  HostPages pages = is_exported
                        ? place_pages(device, info, [&] { return HostPages::allocate_shareable(info.allocationSize); })
                        : place_pages(device, info, {});
  if (settings().poison && !has_flag(info, VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT)) {
    std::memset(pages.data(), runtime::kPoisonByte, info.allocationSize);
  }
  return pages;
}

void map_memory2(Device& /*device*/, const VkMemoryMapInfo& info, void*& data) {
  data = object_of<DeviceMemory>(info.memory).map(info.offset, info.size == VK_WHOLE_SIZE ? 0 : info.size);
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

uint64_t get_capture_address(Device& /*device*/, const VkDeviceMemoryOpaqueCaptureAddressInfo& info) {
  return object_of<DeviceMemory>(info.memory).capture_address();
}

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
    : device_(device),
      reservation_(device.physical_device(), info.allocationSize),
      pages_(obtain_pages(device, info)),
      is_captured_(is_for_capture(info)) {
  if (tracks_addresses(device_)) device_.engine().allocations().add(data(), size_bytes());
}

DeviceMemory::~DeviceMemory() {
  if (tracks_addresses(device_)) device_.engine().allocations().remove(data(), size_bytes());
  if (shared_blocks_ != nullptr && !shared_blocks_->make_private_again()) pages_.leak_heap_block();
}

void DeviceMemory::check_range(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) const {
  if (offset_bytes > size_bytes() || length_bytes > size_bytes() - offset_bytes) {
    fail_invalid("%zu bytes at offset %zu are not inside an allocation of %zu", length_bytes, offset_bytes,
                 size_bytes());
  }
}

std::byte* DeviceMemory::range(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) {
  check_range(offset_bytes, length_bytes);
  const std::lock_guard lock(mutex_);
  has_resources_ = true;
  return data() + offset_bytes;
}

std::byte* DeviceMemory::map(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) {
  check_range(offset_bytes, length_bytes);
  const std::lock_guard lock(mutex_);
  is_mapped_ = true;
  return data() + offset_bytes;
}

void DeviceMemory::prepare_for_sparse_binding(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) {
  check_range(offset_bytes, length_bytes);
  const std::lock_guard lock(mutex_);
  if (shared_blocks_ != nullptr || pages_.is_file()) return;
  if (pages_.is_borrowed()) fail_invalid("an imported host pointer cannot be bound to a sparse resource");
  const bool must_stay = is_mapped_ || has_resources_ || is_captured_ || settings().poison;
  auto shared = std::make_unique<SharedBlocks>(must_stay ? data() : nullptr, size_bytes());
  if (!must_stay) {
    if (tracks_addresses(device_)) {
      device_.engine().allocations().add(shared->data(), size_bytes());
      device_.engine().allocations().remove(data(), size_bytes());
    }
    pages_ = HostPages::borrow(shared->data());
  }
  shared_blocks_ = std::move(shared);
}

bool DeviceMemory::is_shared(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) {
  const std::lock_guard lock(mutex_);
  return shared_blocks_ == nullptr || shared_blocks_->is_shared(offset_bytes, length_bytes);
}

void DeviceMemory::share(VkDeviceSize offset_bytes, VkDeviceSize length_bytes) {
  const std::lock_guard lock(mutex_);
  if (shared_blocks_ != nullptr) shared_blocks_->share(offset_bytes, length_bytes);
}

std::byte* DeviceMemory::shared_data() const { return shared_blocks_ != nullptr ? shared_blocks_->data() : data(); }

bool DeviceMemory::may_be_in_use_by_device() {
  const auto is_busy = [](const Device::QueueSlot& slot) { return !slot.queue->is_idle(); };
  const std::lock_guard lock(mutex_);
  return has_resources_ && std::ranges::any_of(device_.queues(), is_busy);
}

bool tracks_addresses(const Device& device) {
  const Features& features = device.features();
  return (features.v12.bufferDeviceAddress | features.khr_acceleration_structure.accelerationStructure) != VK_FALSE;
}

void write_memory_requirements(VkDeviceSize size_bytes, bool is_sparse, VkMemoryRequirements2& output,
                               VkDeviceSize alignment_bytes) {
  constexpr VkDeviceSize kBlockBytes = runtime::kSparseBlockBytes;
  output.memoryRequirements =
      is_sparse ? VkMemoryRequirements{align_up(size_bytes, kBlockBytes), kBlockBytes, kMemoryTypeBits}
                : VkMemoryRequirements{size_bytes, alignment_bytes, kMemoryTypeBits};
  if (auto* dedicated =
          find_in_chain<VkMemoryDedicatedRequirements>(output.pNext, VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS)) {
    fill_output(*dedicated, {.prefersDedicatedAllocation = VK_FALSE, .requiresDedicatedAllocation = VK_FALSE});
  }
}

VkExternalMemoryProperties external_memory_properties(VkExternalMemoryHandleTypeFlagBits type, bool is_sparse) {
  const VkExternalMemoryHandleTypeFlags types = type;
  if (type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) {
    return {VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT, types, types};
  }
  // The application's private pages cannot be mapped at a second address.
  if ((type & kHostPointerTypes) != 0 && !is_sparse) return {VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT, 0, types};
  return {};
}

}  // namespace scoria::api
