// The queries for the block shapes and mip tails of images with sparse residency.

#include "api/resource/sparse_properties.h"

#include "api/device/device.h"
#include "api/device/format_properties.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/image.h"
#include "base/bits.h"
#include "format/sparse.h"

namespace scoria::api {
namespace {

// Each plane is bound by itself.
template <typename Visit>
void for_each_aspect(const format::Info& format, const Visit& visit) {
  const bool has_planes = format.is_color() && format.plane_count > 1;
  const uint32_t aspects = has_planes ? ((1U << format.plane_count) - 1) * VK_IMAGE_ASPECT_PLANE_0_BIT : format.aspects;
  for_each_bit(aspects, [&](uint32_t bit) { visit(1U << bit); });
}

VkSparseImageFormatProperties describe_aspect(const format::Info& format, format::Tiling tiling,
                                              VkImageAspectFlags aspect) {
  const format::Info& stored = format::aspect_format(format, aspect);
  const format::PageShape page = format::page_shape(tiling, stored.block_bytes);
  VkSparseImageFormatFlags flags = 0;
  if (!format::has_standard_page_shape(stored.block_bytes)) flags = VK_SPARSE_IMAGE_FORMAT_NONSTANDARD_BLOCK_SIZE_BIT;
  return {aspect, {page.width * stored.block_width, page.height * stored.block_height, page.slices}, flags};
}

// Fills a structure of Vulkan 1.0, or the one that extends it.
template <typename Element, typename Value>
void append(OutputArray<Element>& output, const Value& value) {
  if constexpr (std::is_same_v<Element, Value>) {
    output.append(value);
  } else {
    output.append({{}, nullptr, value});
  }
}

template <typename Element>
void get_format_properties2(PhysicalDevice&, const VkPhysicalDeviceSparseImageFormatInfo2& info, uint32_t& count,
                            Element* properties) {
  OutputArray output(&count, properties);
  const auto limits =
      image_limits({.format = info.format,
                    .type = info.type,
                    .tiling = info.tiling,
                    .usage = info.usage,
                    .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT});
  if (!limits || (limits->sampleCounts & info.samples) == 0) return;
  const format::Info& format = format::info(info.format);
  for_each_aspect(format, [&](VkImageAspectFlags aspect) {
    append(output, describe_aspect(format, format::sparse_tiling(info.type, info.samples), aspect));
  });
}

void get_format_properties(PhysicalDevice& device, VkFormat format, VkImageType type, VkSampleCountFlagBits samples,
                           VkImageUsageFlags usage, VkImageTiling tiling, uint32_t& count,
                           VkSparseImageFormatProperties* properties) {
  get_format_properties2(device, {.format = format, .type = type, .samples = samples, .usage = usage, .tiling = tiling},
                         count, properties);
}

template <typename Element>
void write_requirements(const format::Image& image, uint32_t& count, Element* requirements) {
  OutputArray output(&count, requirements);
  if (!format::is_sparse(image.shape().tiling)) return;
  for_each_aspect(image.format(), [&](VkImageAspectFlags aspect) {
    const uint32_t plane = format::plane_of(image.format(), aspect);
    const format::MipTail& tail = image.mip_tail(plane);
    append(output, VkSparseImageMemoryRequirements{
                       .formatProperties = describe_aspect(image.format(), image.shape().tiling, aspect),
                       .imageMipTailFirstLod = tail.first_level,
                       .imageMipTailSize = tail.size_bytes,
                       .imageMipTailOffset = image.plane_offset_bytes(plane) + tail.offset_bytes,
                       .imageMipTailStride = tail.size_bytes,
                   });
  });
}

void get_requirements(Device&, Image& image, uint32_t& count, VkSparseImageMemoryRequirements* requirements) {
  write_requirements(image.storage(), count, requirements);
}

void get_requirements2(Device&, const VkImageSparseMemoryRequirementsInfo2& info, uint32_t& count,
                       VkSparseImageMemoryRequirements2* requirements) {
  write_requirements(object_of<Image>(info.image).storage(), count, requirements);
}

void get_device_requirements(Device&, const VkDeviceImageMemoryRequirements& info, uint32_t& count,
                             VkSparseImageMemoryRequirements2* requirements) {
  write_requirements(format::Image(shape_of(*info.pCreateInfo)), count, requirements);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceSparseImageFormatProperties, get_format_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceSparseImageFormatProperties2,
                                 get_format_properties2<VkSparseImageFormatProperties2>),
                    SCORIA_ENTRY(vkGetImageSparseMemoryRequirements, get_requirements),
                    SCORIA_ENTRY(vkGetImageSparseMemoryRequirements2, get_requirements2),
                    SCORIA_ENTRY(vkGetDeviceImageSparseMemoryRequirements, get_device_requirements))

}  // namespace

bool supports_sparse_residency(VkImageType type, VkImageTiling tiling) {
  return tiling == VK_IMAGE_TILING_OPTIMAL && type != VK_IMAGE_TYPE_1D;
}

}  // namespace scoria::api
