#include "gpu/resources.h"

#include <algorithm>
#include <cstring>

#include "gpu/device.h"

namespace scoria::gpu {
namespace {

constexpr VkBufferUsageFlags kCoreBufferUsage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
    VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
    VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
constexpr VkImageUsageFlags kTransferUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

VkImageUsageFlags widest_usage(VkPhysicalDevice physical_device, const ImageInfo& info) {
  VkFormatProperties properties;
  vkGetPhysicalDeviceFormatProperties(physical_device, info.format, &properties);
  const VkFormatFeatureFlags features =
      info.tiling == VK_IMAGE_TILING_LINEAR ? properties.linearTilingFeatures : properties.optimalTilingFeatures;
  VkImageUsageFlags usage = kTransferUsage;
  if (features & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
  if (features & VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT && info.samples == VK_SAMPLE_COUNT_1_BIT) {
    usage |= VK_IMAGE_USAGE_STORAGE_BIT;
  }
  if (features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT) {
    usage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
  }
  if (features & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT) {
    usage |= VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
  }
  return usage;
}

ImageInfo with_defaults(VkPhysicalDevice physical_device, ImageInfo info) {
  if (info.view_type == VK_IMAGE_VIEW_TYPE_2D && info.depth > 1) info.view_type = VK_IMAGE_VIEW_TYPE_3D;
  if (info.view_type == VK_IMAGE_VIEW_TYPE_2D && info.layers > 1) info.view_type = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
  if (info.view_type == VK_IMAGE_VIEW_TYPE_CUBE || info.view_type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) {
    info.flags |= VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
  }
  if (!info.usage) info.usage = widest_usage(physical_device, info);
  return info;
}

VkImageType image_type(VkImageViewType view_type) {
  switch (view_type) {
    case VK_IMAGE_VIEW_TYPE_1D:
    case VK_IMAGE_VIEW_TYPE_1D_ARRAY: return VK_IMAGE_TYPE_1D;
    case VK_IMAGE_VIEW_TYPE_3D: return VK_IMAGE_TYPE_3D;
    default: return VK_IMAGE_TYPE_2D;
  }
}

uint32_t coherent_memory_type(VkPhysicalDevice physical_device, uint32_t allowed_types) {
  VkPhysicalDeviceMemoryProperties memory;
  vkGetPhysicalDeviceMemoryProperties(physical_device, &memory);
  for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
    const bool coherent = memory.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    if (coherent && (allowed_types >> type & 1)) return type;
  }
  throw VulkanError(VK_ERROR_OUT_OF_DEVICE_MEMORY, "no host-coherent memory type");
}

}  // namespace

VkImageAspectFlags aspects_of(VkFormat format) {
  switch (format) {
    case VK_FORMAT_UNDEFINED: return 0;
    case VK_FORMAT_D16_UNORM:
    case VK_FORMAT_X8_D24_UNORM_PACK32:
    case VK_FORMAT_D32_SFLOAT: return VK_IMAGE_ASPECT_DEPTH_BIT;
    case VK_FORMAT_S8_UINT: return VK_IMAGE_ASPECT_STENCIL_BIT;
    case VK_FORMAT_D16_UNORM_S8_UINT:
    case VK_FORMAT_D24_UNORM_S8_UINT:
    case VK_FORMAT_D32_SFLOAT_S8_UINT: return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    default: return VK_IMAGE_ASPECT_COLOR_BIT;
  }
}

VkExtent3D Image::extent(uint32_t level) const {
  return {std::max(info.width >> level, 1u), std::max(info.height >> level, 1u), std::max(info.depth >> level, 1u)};
}

VkDeviceMemory Device::allocate(const VkMemoryRequirements& requirements, const void* next) {
  return create(vkAllocateMemory, vkFreeMemory,
                {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                 .pNext = next,
                 .allocationSize = requirements.size,
                 .memoryTypeIndex = coherent_memory_type(physical_device(), requirements.memoryTypeBits)});
}

Buffer Device::buffer(VkDeviceSize size_bytes, VkBufferUsageFlags extra_usage) {
  if (has_buffer_addresses_) extra_usage |= VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  Buffer result{.size_bytes = size_bytes};
  result.handle = create(
      vkCreateBuffer, vkDestroyBuffer,
      {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size_bytes, .usage = kCoreBufferUsage | extra_usage});
  VkMemoryRequirements requirements;
  vkGetBufferMemoryRequirements(handle_, result, &requirements);
  const VkMemoryAllocateFlagsInfo addressable{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                              .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  result.memory = allocate(requirements, has_buffer_addresses_ ? &addressable : nullptr);
  check(vkBindBufferMemory(handle_, result, result.memory, 0), "vkBindBufferMemory");
  check(vkMapMemory(handle_, result.memory, 0, VK_WHOLE_SIZE, 0, &result.data), "vkMapMemory");
  std::memset(result.data, 0, size_bytes);
  if (has_buffer_addresses_) {
    const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = result};
    result.address = vkGetBufferDeviceAddress(handle_, &info);
  }
  return result;
}

Image Device::image(const ImageInfo& info) {
  Image result{.aspects = aspects_of(info.format), .info = with_defaults(physical_device(), info)};
  result.handle = create(vkCreateImage, vkDestroyImage,
                         {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                          .pNext = info.next,
                          .flags = result.info.flags,
                          .imageType = image_type(result.info.view_type),
                          .format = info.format,
                          .extent = result.extent(),
                          .mipLevels = info.levels,
                          .arrayLayers = info.layers,
                          .samples = info.samples,
                          .tiling = info.tiling,
                          .usage = result.info.usage});
  if ((info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) == 0) {
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(handle_, result, &requirements);
    result.memory = allocate(requirements);
    check(vkBindImageMemory(handle_, result, result.memory, 0), "vkBindImageMemory");
  }
  if (result.info.usage & ~kTransferUsage) result.view = view(result, result.info.view_type, result.range());
  run([&](Commands commands) {
    commands.transition(result, result.range(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
  });
  return result;
}

VkImageView Device::view(const Image& image, VkImageViewType type, const VkImageSubresourceRange& range,
                         VkFormat format) {
  return create(vkCreateImageView, vkDestroyImageView,
                {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                 .image = image,
                 .viewType = type,
                 .format = format == VK_FORMAT_UNDEFINED ? image.info.format : format,
                 .subresourceRange = range});
}

VkSamplerCreateInfo sampler_create_info(const SamplerInfo& info) {
  return {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
          .pNext = info.next,
          .magFilter = info.filter,
          .minFilter = info.filter,
          .mipmapMode = info.mipmap_mode,
          .addressModeU = info.address_mode,
          .addressModeV = info.address_mode,
          .addressModeW = info.address_mode,
          .anisotropyEnable = info.max_anisotropy > 1,
          .maxAnisotropy = info.max_anisotropy,
          .compareEnable = info.compare != VK_COMPARE_OP_NEVER,
          .compareOp = info.compare,
          .maxLod = VK_LOD_CLAMP_NONE,
          .borderColor = info.border_color};
}

VkSampler Device::sampler(const SamplerInfo& info) {
  return create(vkCreateSampler, vkDestroySampler, sampler_create_info(info));
}

void Device::write_bytes(const Image& image, ImagePart part, const void* bytes, size_t size_bytes) {
  const size_t lasting_objects = cleanups_.size();
  const Buffer staging = buffer(size_bytes);
  std::memcpy(staging.data, bytes, size_bytes);
  run([&](Commands commands) { commands.copy(staging, image, part); });
  clean_up_to(lasting_objects);
}

void Device::read_bytes(const Image& image, ImagePart part, void* bytes, size_t size_bytes) {
  const size_t lasting_objects = cleanups_.size();
  const Buffer staging = buffer(size_bytes);
  run([&](Commands commands) { commands.copy(image, staging, part); });
  std::memcpy(bytes, staging.data, size_bytes);
  clean_up_to(lasting_objects);
}

DescriptorSet Device::descriptor_set(const std::vector<Binding>& bindings) {
  std::vector<VkDescriptorSetLayoutBinding> layout_bindings;
  std::vector<VkDescriptorPoolSize> pool_sizes;
  for (const Binding& binding : bindings) {
    const VkShaderStageFlags stages =
        binding.type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
    layout_bindings.push_back({count_of(layout_bindings), binding.type, 1, stages});
    pool_sizes.push_back({binding.type, 1});
  }
  DescriptorSet set;
  set.layout = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                      {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                       .bindingCount = count_of(layout_bindings),
                       .pBindings = layout_bindings.data()});
  VkDescriptorPool pool = create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                 {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                  .maxSets = 1,
                                  .poolSizeCount = count_of(pool_sizes),
                                  .pPoolSizes = pool_sizes.data()});
  const VkDescriptorSetAllocateInfo allocate_info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                                  .descriptorPool = pool,
                                                  .descriptorSetCount = 1,
                                                  .pSetLayouts = &set.layout};
  check(vkAllocateDescriptorSets(handle_, &allocate_info, &set.handle), "vkAllocateDescriptorSets");

  for (uint32_t index = 0; index < bindings.size(); ++index) {
    const Binding& binding = bindings[index];
    const VkWriteDescriptorSetAccelerationStructureKHR structure{
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR, nullptr, 1, &binding.structure};
    const bool is_structure = binding.type == VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .pNext = is_structure ? &structure : nullptr,
                                     .dstSet = set.handle,
                                     .dstBinding = index,
                                     .descriptorCount = 1,
                                     .descriptorType = binding.type,
                                     .pImageInfo = &binding.image,
                                     .pBufferInfo = &binding.buffer,
                                     .pTexelBufferView = &binding.texel_buffer};
    vkUpdateDescriptorSets(handle_, 1, &write, 0, nullptr);
  }
  return set;
}

}  // namespace scoria::gpu
