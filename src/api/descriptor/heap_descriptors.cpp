// Writes the descriptors of VK_EXT_descriptor_heap. compiler/spirv/heap_descriptors.h describes their bytes.

#include "compiler/spirv/heap_descriptors.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "api/descriptor/heap_state.h"
#include "api/device/device.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/limits.h"
#include "api/resource/sampler.h"
#include "base/error.h"
#include "compiler/texture/image_access.h"
#include "format/features.h"

namespace scoria::api {
namespace {

template <typename Descriptor>
void store(const VkHostAddressRangeEXT& range, const Descriptor& descriptor) {
  if (range.address == nullptr) fail_null_argument();
  if (range.size < sizeof descriptor)
    fail_invalid("the descriptor needs %zu bytes, not %zu", sizeof descriptor, range.size);
  std::memcpy(range.address, &descriptor, sizeof descriptor);
}

spirv::BufferDescriptor describe_buffer(const VkDeviceAddressRangeEXT* range) {
  if (range == nullptr || range->address == 0) return {.reserved = spirv::kHeapBufferMark};
  return {range->address, static_cast<uint32_t>(std::min<VkDeviceSize>(range->size, kMaxStorageBufferBytes)),
          spirv::kHeapBufferMark};
}

texture::ImageDescriptor describe_texel_buffer(HeapState& heaps, const VkTexelBufferDescriptorInfoEXT* info,
                                               VkDescriptorType type) {
  texture::ImageDescriptor buffer;
  texture::LevelDescriptor& level = buffer.first_level;
  uint64_t traits = spirv::kAllViewTraits;
  if (info != nullptr && info->addressRange.address != 0) {
    const format::Info& format = format::info(info->format);
    if ((format::buffer_features(format) & VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT) == 0) {
      fail_unsupported("format %d cannot be used for texel buffers", info->format);
    }
    buffer = texture::describe_texel_buffer(info->format, reinterpret_cast<std::byte*>(info->addressRange.address),
                                            info->addressRange.size);
    level.row_pitch_bytes = level.width * format.block_bytes;
    traits = view_traits_of(format.id);
    heaps.tables().views.count_key(spirv::image_class_of(static_cast<uint32_t>(texture::Dim::Buffer), false,
                                                         type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER),
                                   std::bit_cast<uint64_t>(buffer.key));
  }
  const auto checksum = spirv::texel_buffer_checksum<uint64_t>(
      std::bit_cast<uint64_t>(buffer.key), reinterpret_cast<uint64_t>(buffer.base),
      uint64_t{level.height} << 32 | level.width, level.row_pitch_bytes);
  buffer.tables = reinterpret_cast<const void*>(checksum ^ traits);
  return buffer;
}

runtime::ViewReference describe_image(HeapState& heaps, const VkImageDescriptorInfoEXT* info, VkDescriptorType type) {
  if (info == nullptr) return runtime::ViewTable::kNull;
  if (info->pView == nullptr) fail_null_argument();
  return heaps.describe_view(*info->pView, type);
}

void write_resource(HeapState& heaps, const VkResourceDescriptorInfoEXT& info, const VkHostAddressRangeEXT& range) {
  switch (info.type) {
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: return store(range, describe_buffer(info.data.pAddressRange));
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
      return store(range, describe_texel_buffer(heaps, info.data.pTexelBuffer, info.type));
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return store(range, describe_image(heaps, info.data.pImage, info.type));
    default: fail_invalid("a resource heap holds no descriptors of type %d", info.type);
  }
}

void write_resources(Device& device, uint32_t count, const VkResourceDescriptorInfoEXT* infos,
                     const VkHostAddressRangeEXT* ranges) {
  const auto targets = array_of(ranges, count);
  size_t next = 0;
  for (const VkResourceDescriptorInfoEXT& info : array_of(infos, count)) {
    write_resource(device.heap_state(), info, targets[next++]);
  }
}

void write_samplers(Device& device, uint32_t count, const VkSamplerCreateInfo* infos,
                    const VkHostAddressRangeEXT* ranges) {
  const auto targets = array_of(ranges, count);
  size_t next = 0;
  for (const VkSamplerCreateInfo& info : array_of(infos, count))
    store(targets[next++], Sampler(device, info).descriptor());
}

VkDeviceSize get_descriptor_size(PhysicalDevice& /*device*/, VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER: return spirv::kHeapSamplerBytes;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: return spirv::kHeapBufferBytes;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return spirv::kHeapImageBytes;
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return sizeof(runtime::ViewReference);
    default: return 0;
  }
}

void register_border_color(Device& device, const VkSamplerCustomBorderColorCreateInfoEXT& /*color*/,
                           VkBool32 requests_index, uint32_t& index) {
  index = device.heap_state().register_border_color(requests_index != VK_FALSE ? std::optional(index) : std::nullopt);
}

void unregister_border_color(Device& device, uint32_t index) { device.heap_state().unregister_border_color(index); }

// An image's descriptor names a slot, which depends on all the views that came before it.
void get_capture_data(Device& /*device*/, uint32_t /*count*/, const VkImage* /*images*/,
                      VkHostAddressRangeEXT* /*data*/) {
  fail(VK_ERROR_FEATURE_NOT_PRESENT, "descriptorHeapCaptureReplay is not supported");
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkWriteResourceDescriptorsEXT, write_resources),
                    SCORIA_ENTRY(vkWriteSamplerDescriptorsEXT, write_samplers),
                    SCORIA_ENTRY(vkGetPhysicalDeviceDescriptorSizeEXT, get_descriptor_size),
                    SCORIA_ENTRY(vkRegisterCustomBorderColorEXT, register_border_color),
                    SCORIA_ENTRY(vkUnregisterCustomBorderColorEXT, unregister_border_color),
                    SCORIA_ENTRY(vkGetImageOpaqueCaptureDataEXT, get_capture_data))

}  // namespace
}  // namespace scoria::api
