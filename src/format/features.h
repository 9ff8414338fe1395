#pragma once

#include <vulkan/vulkan_core.h>

#include "format/format.h"

namespace scoria::format {

// The same for linear and optimal tiling, as every part of the driver takes both layouts.
VkFormatFeatureFlags2 image_features(const Info& format);
VkFormatFeatureFlags2 buffer_features(const Info& format);

// Formats that the specification keeps to simple images, for sampling through a YCbCr conversion.
bool is_ycbcr_only(const Info& format);

}  // namespace scoria::format
