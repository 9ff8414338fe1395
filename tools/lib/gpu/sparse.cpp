#include "gpu/sparse.h"

#include <algorithm>

namespace scoria::gpu {
namespace {

// Appends a bind for each block of one layer of one level. Those to be resident get `memory`.
void add_blocks(const Image& image, const VkImageSubresource& part, const VkExtent3D& block,
                const BlockFilter& is_resident, VkDeviceMemory memory, std::vector<VkSparseImageMemoryBind>& binds) {
  const VkExtent3D size = image.extent(part.mipLevel);
  const auto offset_of = [](uint32_t x, uint32_t y, uint32_t z) {
    return VkOffset3D{static_cast<int32_t>(x), static_cast<int32_t>(y), static_cast<int32_t>(z)};
  };
  for (uint32_t z = 0; z < size.depth; z += block.depth) {
    for (uint32_t y = 0; y < size.height; y += block.height) {
      for (uint32_t x = 0; x < size.width; x += block.width) {
        const VkOffset3D position = offset_of(x / block.width, y / block.height, z / block.depth);
        const VkExtent3D extent{std::min(block.width, size.width - x), std::min(block.height, size.height - y),
                                std::min(block.depth, size.depth - z)};
        const bool is_bound = !is_resident || is_resident(part.mipLevel, part.arrayLayer, position);
        binds.push_back({part, offset_of(x, y, z), extent, is_bound ? memory : VK_NULL_HANDLE});
      }
    }
  }
}

}  // namespace

VkResult bind_sparse(Device& device, VkBindSparseInfo info) {
  info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
  const VkResult result = vkQueueBindSparse(device.queue(), 1, &info, VK_NULL_HANDLE);
  return result == VK_SUCCESS ? vkQueueWaitIdle(device.queue()) : result;
}

void make_resident(Device& device, const Image& image, const BlockFilter& is_resident) {
  VkMemoryRequirements whole;
  vkGetImageMemoryRequirements(device, image, &whole);
  VkDeviceMemory memory = device.allocate(whole);
  std::vector<VkSparseImageMemoryBind> blocks;
  std::vector<VkSparseMemoryBind> tails;
  VkDeviceSize free_bytes = whole.size;  // taken from the end
  for (const auto& aspect :
       enumerate<VkSparseImageMemoryRequirements>(vkGetImageSparseMemoryRequirements, VkDevice{device}, image.handle)) {
    const VkSparseImageFormatProperties& shape = aspect.formatProperties;
    const bool has_one_tail = (shape.flags & VK_SPARSE_IMAGE_FORMAT_SINGLE_MIPTAIL_BIT) != 0;
    for (uint32_t layer = 0; layer < image.info.layers; ++layer) {
      for (uint32_t level = 0; level < std::min(aspect.imageMipTailFirstLod, image.info.levels); ++level) {
        add_blocks(image, {shape.aspectMask, level, layer}, shape.imageGranularity, is_resident, memory, blocks);
      }
      if (aspect.imageMipTailSize == 0 || (has_one_tail && layer > 0)) continue;
      free_bytes -= aspect.imageMipTailSize;
      tails.push_back(
          {aspect.imageMipTailOffset + layer * aspect.imageMipTailStride, aspect.imageMipTailSize, memory, free_bytes});
    }
  }
  for (VkSparseImageMemoryBind& block : blocks) block.memoryOffset = free_bytes -= whole.alignment;
  const VkSparseImageOpaqueMemoryBindInfo tail_info{image, count_of(tails), tails.data()};
  const VkSparseImageMemoryBindInfo block_info{image, count_of(blocks), blocks.data()};
  VK_CHECK(bind_sparse(device, {.imageOpaqueBindCount = tails.empty() ? 0U : 1U,
                                .pImageOpaqueBinds = &tail_info,
                                .imageBindCount = blocks.empty() ? 0U : 1U,
                                .pImageBinds = &block_info}));
}

}  // namespace scoria::gpu
