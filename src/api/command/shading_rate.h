// Reads the structures of VK_KHR_fragment_shading_rate. Each function throws Error for a value past a limit.

#pragma once

#include "raster/rendering.h"

namespace scoria::api {

// From the chain of a VkGraphicsPipelineCreateInfo.
raster::ShadingRateState chained_shading_rate(const void* chain);

// From the chain of a VkRenderingInfo.
raster::RateAttachment chained_rate_attachment(const void* chain);

}  // namespace scoria::api
