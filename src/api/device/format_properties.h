#pragma once

#include <vulkan/vulkan_core.h>

#include <optional>

namespace scoria::api {

// Nothing if no such image can be made.
std::optional<VkImageFormatProperties> image_limits(const VkPhysicalDeviceImageFormatInfo2& info);

}  // namespace scoria::api
