// Where an image's bytes are: memory requirements, binding and subresource layouts.

#include "api/device/device.h"
#include "api/present/swapchain.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/bind_status.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"
#include "base/error.h"

namespace scoria::api {
namespace {

static_assert(format::kImageAlignmentBytes <= kMemoryAlignmentBytes);

uint32_t checked_plane(const format::Image& image, VkImageAspectFlags aspect) {
  const uint32_t plane = format::plane_of(image.format(), aspect);
  if (plane >= image.format().plane_count) fail_invalid("the image has no plane %u", plane);
  return plane;
}

bool is_disjoint(VkImageCreateFlags flags, const format::Image& image) {
  return (flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0 && image.format().is_color() && image.format().plane_count > 1;
}

// Sparse binds name no plane, so a sparse image is one range even if it is disjoint.
void write_requirements(const format::Image& image, VkImageCreateFlags flags, VkImageAspectFlags plane_aspect,
                        VkMemoryRequirements2& output) {
  const bool is_sparse = (flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0;
  const bool is_one_plane = is_disjoint(flags, image) && !is_sparse;
  write_memory_requirements(
      is_one_plane ? image.plane_size_bytes(checked_plane(image, plane_aspect)) : image.size_bytes(), is_sparse,
      output);
}

void get_requirements_2(Device&, const VkImageMemoryRequirementsInfo2& info, VkMemoryRequirements2& output) {
  const Image& image = object_of<Image>(info.image);
  const auto* plane = find_in_chain<VkImagePlaneMemoryRequirementsInfo>(
      info.pNext, VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO);
  const VkImageAspectFlags aspect = plane != nullptr ? plane->planeAspect : VK_IMAGE_ASPECT_PLANE_0_BIT;
  write_requirements(image.storage(), image.flags(), aspect, output);
}

void get_requirements(Device& device, VkImage image, VkMemoryRequirements& output) {
  VkMemoryRequirements2 requirements{};
  get_requirements_2(device, {.image = image}, requirements);
  output = requirements.memoryRequirements;
}

void get_device_requirements(Device&, const VkDeviceImageMemoryRequirements& info, VkMemoryRequirements2& output) {
  const format::Image image(shape_of(*info.pCreateInfo));
  write_requirements(image, info.pCreateInfo->flags, info.planeAspect, output);
}

void bind_one(const VkBindImageMemoryInfo& info) {
  Image& image = object_of<Image>(info.image);
  if (image.sparse_range() != nullptr) fail_invalid("a sparse image is bound with vkQueueBindSparse");
  const auto* presentable = find_in_chain<VkBindImageMemorySwapchainInfoKHR>(
      info.pNext, VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
  if (presentable != nullptr && presentable->swapchain != VK_NULL_HANDLE) {
    return object_of<Swapchain>(presentable->swapchain).bind_alias(image, presentable->imageIndex);
  }
  format::Image& storage = image.storage();
  DeviceMemory& memory = object_of<DeviceMemory>(info.memory);
  const auto* part =
      find_in_chain<VkBindImagePlaneMemoryInfo>(info.pNext, VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO);
  if (part != nullptr && is_disjoint(image.flags(), storage)) {
    const uint32_t plane = checked_plane(storage, part->planeAspect);
    storage.bind_plane(plane, memory.range(info.memoryOffset, storage.plane_size_bytes(plane)));
    image.name_memory(memory.data() + info.memoryOffset, storage.plane_size_bytes(plane));
  } else {
    storage.bind(memory.range(info.memoryOffset, storage.size_bytes()));
    image.name_memory(memory.data() + info.memoryOffset, storage.size_bytes());
  }
}

void bind_memory(Device&, VkImage image, VkDeviceMemory memory, VkDeviceSize offset_bytes) {
  bind_one({.image = image, .memory = memory, .memoryOffset = offset_bytes});
}

VkResult bind_memory_2(Device&, uint32_t count, const VkBindImageMemoryInfo* infos) {
  return bind_each(array_of(infos, count), "vkBindImageMemory2", bind_one);
}

void get_layout_2(Device&, Image& image, const VkImageSubresource2& subresource, VkSubresourceLayout2& output) {
  const auto [aspect, level, layer] = subresource.imageSubresource;
  image.resolve(VkImageSubresourceLayers{aspect, level, layer, 1});  // only to check that it exists
  const format::Image& storage = image.storage();
  const uint32_t plane = checked_plane(storage, aspect);
  const format::Surface surface = storage.surface(plane, level);
  const VkDeviceSize start = is_disjoint(image.flags(), storage) ? 0 : storage.plane_offset_bytes(plane);
  const VkDeviceSize depth = storage.extent(level).depth;
  output.subresourceLayout = {
      .offset = start + storage.level_offset_bytes(plane, level) + layer * surface.slice_pitch_bytes,
      .size = depth * surface.slice_pitch_bytes,
      .rowPitch = surface.row_pitch_bytes,
      .arrayPitch = surface.slice_pitch_bytes,
      .depthPitch = surface.slice_pitch_bytes,
  };
  // A copy with VK_HOST_IMAGE_COPY_MEMCPY_BIT uses tightly packed rows.
  if (auto* packed =
          find_in_chain<VkSubresourceHostMemcpySize>(output.pNext, VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE)) {
    packed->size = depth * surface.height * surface.width * surface.format->block_bytes;
  }
}

void get_layout(Device& device, Image& image, const VkImageSubresource& subresource, VkSubresourceLayout& output) {
  VkSubresourceLayout2 layout{};
  get_layout_2(device, image, {.imageSubresource = subresource}, layout);
  output = layout.subresourceLayout;
}

void get_device_layout(Device& device, const VkDeviceImageSubresourceInfo& info, VkSubresourceLayout2& output) {
  Image image(device, *info.pCreateInfo);
  get_layout_2(device, image, *info.pSubresource, output);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetImageMemoryRequirements, get_requirements),
                    SCORIA_ENTRY(vkGetImageMemoryRequirements2, get_requirements_2),
                    SCORIA_ENTRY(vkGetDeviceImageMemoryRequirements, get_device_requirements),
                    SCORIA_ENTRY(vkBindImageMemory, bind_memory), SCORIA_ENTRY(vkBindImageMemory2, bind_memory_2),
                    SCORIA_ENTRY(vkGetImageSubresourceLayout, get_layout),
                    SCORIA_ENTRY(vkGetImageSubresourceLayout2, get_layout_2),
                    SCORIA_ENTRY(vkGetDeviceImageSubresourceLayout, get_device_layout))

}  // namespace
}  // namespace scoria::api
