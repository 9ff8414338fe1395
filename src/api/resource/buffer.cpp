#include "api/resource/buffer.h"

#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/bind_status.h"
#include "api/resource/memory.h"
#include "api/resource/sparse_range.h"
#include "base/error.h"

namespace scoria::api {
namespace {

bool is_sparse(VkBufferCreateFlags flags) { return (flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0; }

uint64_t replayed_address(const VkBufferCreateInfo& info) {
  const auto* replay = find_in_chain<VkBufferOpaqueCaptureAddressCreateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO);
  const uint64_t address = replay != nullptr ? replay->opaqueCaptureAddress : 0;
  return address != 0 ? address : replayed_descriptor_address(info.pNext);
}

VkBufferUsageFlags2 usage_of(const VkBufferCreateInfo& info) {
  const auto* wide =
      find_in_chain<VkBufferUsageFlags2CreateInfo>(info.pNext, VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO);
  return wide != nullptr ? wide->usage : info.usage;
}

VkDeviceSize alignment_for(const VkBufferCreateInfo& info) {
  const bool holds_structures = (usage_of(info) & VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR) != 0;
  return holds_structures ? kStructureAlignmentBytes : kMemoryAlignmentBytes;
}

SparseRange::Options sparse_options(const VkBufferCreateInfo& info) {
  constexpr VkBufferUsageFlags2 kShaderUsage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                               VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
                                               VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  constexpr VkBufferCreateFlags kCaptureFlags =
      VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT | VK_BUFFER_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT;
  SparseRange::Options options{.has_residency = (info.flags & VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT) != 0};
  if ((usage_of(info) & kShaderUsage) != 0) options.target = runtime::kSparseBuffers;
  if ((info.flags & kCaptureFlags) != 0) options.capture_address = replayed_address(info);
  return options;
}

void get_requirements2(Device& /*device*/, const VkBufferMemoryRequirementsInfo2& info, VkMemoryRequirements2& output) {
  const Buffer& buffer = object_of<Buffer>(info.buffer);
  write_memory_requirements(buffer.size_bytes(), buffer.sparse_range() != nullptr, output, buffer.alignment_bytes());
}

void get_requirements(Device& device, VkBuffer buffer, VkMemoryRequirements& output) {
  VkMemoryRequirements2 requirements{};
  get_requirements2(device, {.buffer = buffer}, requirements);
  output = requirements.memoryRequirements;
}

void get_device_requirements(Device& /*device*/, const VkDeviceBufferMemoryRequirements& info,
                             VkMemoryRequirements2& output) {
  write_memory_requirements(info.pCreateInfo->size, is_sparse(info.pCreateInfo->flags), output,
                            alignment_for(*info.pCreateInfo));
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

// An ordinary buffer's address follows from its memory's, so it has nothing of its own to replay.
uint64_t get_capture_address(Device& device, const VkBufferDeviceAddressInfo& info) {
  const Buffer& buffer = object_of<Buffer>(info.buffer);
  return buffer.sparse_range() != nullptr ? get_address(device, info) : buffer.requested_address();
}

void get_external_properties(PhysicalDevice& /*device*/, const VkPhysicalDeviceExternalBufferInfo& info,
                             VkExternalBufferProperties& output) {
  output.externalMemoryProperties = external_memory_properties(info.handleType, is_sparse(info.flags));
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

Buffer::Buffer(Device& device, const VkBufferCreateInfo& info)
    : device_(device),
      size_bytes_(info.size),
      alignment_bytes_(alignment_for(info)),
      replayed_address_(replayed_address(info)) {
  if (size_bytes_ > kMaxAllocationBytes) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "%zu bytes are more than maxBufferSize", size_bytes_);
  }
  if (!is_sparse(info.flags)) return;
  sparse_range_ = std::make_unique<SparseRange>(size_bytes_, sparse_options(info));
  data_ = sparse_range_->data();
  memory_name_.bind("buffer", debug_name(), data_, size_bytes_);
  if (tracks_addresses(device_)) device_.engine().allocations().add(data_, sparse_range_->size_bytes());
}

Buffer::~Buffer() {
  if (sparse_range_ != nullptr) device_.engine().allocations().remove(data_, sparse_range_->size_bytes());
}

void Buffer::bind(DeviceMemory& memory, VkDeviceSize offset_bytes) {
  if (sparse_range_ != nullptr) fail_invalid("a sparse buffer is bound with vkQueueBindSparse");
  std::byte* data = memory.range(offset_bytes, size_bytes_);
  if (replayed_address_ != 0 && replayed_address_ != reinterpret_cast<uint64_t>(data)) {
    fail(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "the memory is not at the captured address 0x%lx", replayed_address_);
  }
  data_ = data;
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
