#pragma once

#include "api/harness.h"

// 2D images with no memory, view or layout yet, for tests that see to those themselves.
namespace scoria::test {

inline VkImageCreateInfo create_info_of(const ImageInfo& info) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .flags = info.flags,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = info.format,
          .extent = {info.width, info.height, info.depth},
          .mipLevels = info.levels,
          .arrayLayers = info.layers,
          .samples = info.samples,
          .tiling = info.tiling,
          .usage = info.usage};
}

inline Image unbound_image(Gpu& gpu, const ImageInfo& info) {
  return {.handle = gpu.create(vkCreateImage, vkDestroyImage, create_info_of(info)),
          .aspects = aspects_of(info.format),
          .info = info};
}

inline VkMemoryRequirements requirements_of(Gpu& gpu, VkImage image) {
  VkMemoryRequirements requirements{};
  vkGetImageMemoryRequirements(gpu, image, &requirements);
  return requirements;
}

}  // namespace scoria::test
