#pragma once

#include <vulkan/vulkan_core.h>

#include <functional>
#include <vector>

#include "gpu/device.h"

// Sparse binding, on the first queue. Device::image leaves an image with these flags unbound.
namespace scoria::gpu {

inline constexpr VkImageCreateFlags kSparseImage =
    VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;

// Submits and waits. The result is the caller's to judge.
VkResult bind_sparse(Device& device, VkBindSparseInfo info);

// Whether a block is to be resident. Its position counts blocks.
using BlockFilter = std::function<bool(uint32_t level, uint32_t layer, VkOffset3D block)>;

// Binds the mip tails, and the blocks that the filter picks, to new memory, and unbinds the other blocks. Neighbouring
// blocks are not neighbours in that memory.
void make_resident(Device& device, const Image& image, const BlockFilter& is_resident = {});

}  // namespace scoria::gpu
