// Converts Vulkan's descriptions of state to fields of raster::GraphicsState, for pipelines and vkCmdSet* commands
// alike. Each throws Error for a value past a limit.

#pragma once

#include <array>
#include <cstdint>

#include "raster/graphics_state.h"
#include "vulkan_additions.h"

namespace scoria::api {

// Throws Error unless `count` things of that name, from number `first` on, are all below the limit.
void check_range(const char* things, uint32_t first, uint32_t count, uint32_t limit);

void describe_binding(raster::VertexInputState& input, uint32_t binding, uint32_t stride_bytes, VkVertexInputRate rate,
                      uint32_t divisor);
void set_stride(raster::VertexInputState& input, uint32_t binding, uint64_t stride_bytes);
void describe_attribute(raster::VertexInputState& input, uint32_t location, uint32_t binding, VkFormat format,
                        uint32_t offset_bytes);

raster::LineStipple line_stipple_of(uint32_t factor, uint16_t pattern);

raster::DepthClampRange depth_clamp_range_of(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range);
// A VkDepthBiasRepresentationInfoEXT in the chain gives the unit of the constant factor.
raster::DepthBias depth_bias_of(float constant_factor, float clamp, float slope_factor, const void* chain);
uint32_t sample_count_of(VkSampleCountFlagBits samples);
std::array<VkSampleLocationEXT, raster::kMaxSamples> sample_locations_of(const VkSampleLocationsInfoEXT& info);

// `mask` has a bit for each colour attachment. Returns it with `count` bits from `first` on replaced.
uint8_t with_attachment_bits(uint8_t mask, uint32_t first, uint32_t count, const VkBool32* values);

// Null gives the identity mapping.
void map_attachment_locations(raster::AttachmentMapping& mapping, const VkRenderingAttachmentLocationInfo* info);

}  // namespace scoria::api
