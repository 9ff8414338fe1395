#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <span>
#include <vector>

// Buffers, images and descriptors as plain values. The Device that made them owns the Vulkan objects.
namespace scoria::gpu {

// Host-visible, always mapped, and fit for every core use.
struct Buffer {
  VkBuffer handle = VK_NULL_HANDLE;
  VkDeviceMemory memory = VK_NULL_HANDLE;
  VkDeviceSize size_bytes = 0;
  void* data = nullptr;
  VkDeviceAddress address = 0;  // 0 where the driver has no buffer device addresses

  operator VkBuffer() const { return handle; }

  template <class T>
  std::span<T> span() const {
    return {static_cast<T*>(data), size_bytes / sizeof(T)};
  }

  template <class T>
  std::vector<T> read() const {
    const std::span<T> items = span<T>();
    return {items.begin(), items.end()};
  }
};

struct ImageInfo {
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  uint32_t width = 1;
  uint32_t height = 1;
  uint32_t depth = 1;
  uint32_t levels = 1;
  uint32_t layers = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  // Also decides the image's type and cube compatibility. 2D becomes 3D with depth and an array with layers.
  VkImageViewType view_type = VK_IMAGE_VIEW_TYPE_2D;
  VkImageUsageFlags usage = 0;  // 0: all that the format allows
  VkImageTiling tiling = VK_IMAGE_TILING_OPTIMAL;
  VkImageCreateFlags flags = 0;
  const void* next = nullptr;
};

// Stays in VK_IMAGE_LAYOUT_GENERAL.
struct Image {
  VkImage handle = VK_NULL_HANDLE;
  VkDeviceMemory memory = VK_NULL_HANDLE;
  VkImageView view = VK_NULL_HANDLE;  // of the whole image; null if its usage allows no view
  VkImageAspectFlags aspects = 0;
  ImageInfo info;

  operator VkImage() const { return handle; }
  VkImageSubresourceRange range() const { return {aspects, 0, info.levels, 0, info.layers}; }
  VkExtent3D extent(uint32_t level = 0) const;
};

VkImageAspectFlags aspects_of(VkFormat format);

// One mip level, all its layers.
struct ImagePart {
  uint32_t level = 0;
  VkImageAspectFlags aspect = 0;  // 0: the image's first
};

struct SamplerInfo {
  VkFilter filter = VK_FILTER_NEAREST;
  VkSamplerMipmapMode mipmap_mode = VK_SAMPLER_MIPMAP_MODE_NEAREST;
  VkSamplerAddressMode address_mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  float max_anisotropy = 1;
  VkCompareOp compare = VK_COMPARE_OP_NEVER;  // NEVER: no comparison
  VkBorderColor border_color = VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
  const void* next = nullptr;
};

VkSamplerCreateInfo sampler_create_info(const SamplerInfo& info);

// A descriptor. Its position in a list is its binding number.
struct Binding {
  Binding(const Buffer& storage_buffer, VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
      : type(type), buffer{storage_buffer.handle, 0, VK_WHOLE_SIZE} {}
  Binding(const Image& storage_image, VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE)
      : type(type), image{VK_NULL_HANDLE, storage_image.view, VK_IMAGE_LAYOUT_GENERAL} {}
  Binding(VkDescriptorType type, const VkDescriptorBufferInfo& buffer) : type(type), buffer(buffer) {}
  Binding(VkDescriptorType type, const VkDescriptorImageInfo& image) : type(type), image(image) {}
  Binding(VkDescriptorType type, VkBufferView texel_buffer) : type(type), texel_buffer(texel_buffer) {}
  Binding(VkAccelerationStructureKHR structure)
      : type(VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR), structure(structure) {}

  VkDescriptorType type;
  VkDescriptorBufferInfo buffer{};
  VkDescriptorImageInfo image{};
  VkBufferView texel_buffer = VK_NULL_HANDLE;
  VkAccelerationStructureKHR structure = VK_NULL_HANDLE;
};

inline Binding uniform(const Buffer& buffer) { return {buffer, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER}; }

inline Binding sampled(VkImageView view, VkSampler sampler) {
  return {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VkDescriptorImageInfo{sampler, view, VK_IMAGE_LAYOUT_GENERAL}};
}

inline Binding sampled(const Image& image, VkSampler sampler) { return sampled(image.view, sampler); }

struct DescriptorSet {
  VkDescriptorSet handle = VK_NULL_HANDLE;
  VkDescriptorSetLayout layout = VK_NULL_HANDLE;
};

}  // namespace scoria::gpu
