#pragma once

#include <vulkan/vulkan_core.h>

namespace scoria::api {

// Of an image that could be made without it.
bool supports_sparse_residency(VkImageType type, VkImageTiling tiling);

}  // namespace scoria::api
