#include "api/pipeline/state_values.h"

#include <algorithm>
#include <bit>
#include <cinttypes>

#include "api/registry/chain.h"
#include "base/error.h"

namespace scoria::api {
namespace {

using raster::kMaxColorAttachments;

uint16_t narrow_bytes(const char* what, uint64_t bytes) {
  if (bytes > UINT16_MAX) fail_invalid("a vertex %s of %" PRIu64 " bytes is past the limit", what, bytes);
  return static_cast<uint16_t>(bytes);
}

uint8_t location_or_unmapped(uint32_t number) {
  return number < raster::kUnmapped ? static_cast<uint8_t>(number) : raster::kUnmapped;
}

void map_colors(std::array<uint8_t, kMaxColorAttachments>& colors, uint32_t count, const uint32_t* numbers) {
  check_range("colour attachments", 0, count, kMaxColorAttachments);
  for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
    colors[i] = numbers == nullptr ? static_cast<uint8_t>(i)
                : i < count        ? location_or_unmapped(numbers[i])
                                   : raster::kUnmapped;
  }
}

}  // namespace

void check_range(const char* things, uint32_t first, uint32_t count, uint32_t limit) {
  if (uint64_t{first} + count > limit) {
    fail_invalid("%u %s from number %u on are past the limit of %u", count, things, first, limit);
  }
}

void describe_binding(raster::VertexInputState& input, uint32_t binding, uint32_t stride_bytes, VkVertexInputRate rate,
                      uint32_t divisor) {
  check_range("vertex bindings", binding, 1, raster::kMaxVertexBindings);
  set_stride(input, binding, stride_bytes);
  input.divisors[binding] = divisor;
  if (rate == VK_VERTEX_INPUT_RATE_INSTANCE) input.per_instance_mask |= 1U << binding;
}

void set_stride(raster::VertexInputState& input, uint32_t binding, uint64_t stride_bytes) {
  input.strides_bytes[binding] = narrow_bytes("stride", stride_bytes);
}

void describe_attribute(raster::VertexInputState& input, uint32_t location, uint32_t binding, VkFormat format,
                        uint32_t offset_bytes) {
  check_range("vertex attributes", location, 1, raster::kMaxVertexAttributes);
  check_range("vertex bindings", binding, 1, raster::kMaxVertexBindings);
  input.attribute_mask |= 1U << location;
  input.attributes[location] = {format, narrow_bytes("attribute offset", offset_bytes), static_cast<uint16_t>(binding)};
}

raster::LineStipple line_stipple_of(uint32_t factor, uint16_t pattern) {
  constexpr uint32_t kMaxFactor = 256;
  return {static_cast<uint16_t>(std::clamp(factor, 1U, kMaxFactor)), pattern};
}

raster::DepthClampRange depth_clamp_range_of(VkDepthClampModeEXT mode, const VkDepthClampRangeEXT* range) {
  if (mode != VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT || range == nullptr) return {};
  return {range->minDepthClamp, range->maxDepthClamp, true};
}

raster::DepthBias depth_bias_of(float constant_factor, float clamp, float slope_factor, const void* chain) {
  raster::DepthBias bias{constant_factor, clamp, slope_factor};
  if (const auto* info = find_in_chain<VkDepthBiasRepresentationInfoEXT>(
          chain, VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT)) {
    bias.unit = info->depthBiasRepresentation;
    bias.is_exact = info->depthBiasExact != VK_FALSE;
  }
  return bias;
}

uint32_t sample_count_of(VkSampleCountFlagBits samples) {
  const auto count = static_cast<uint32_t>(samples);
  if (!std::has_single_bit(count) || count > raster::kMaxSamples) fail_invalid("%u samples are not supported", count);
  return count;
}

std::array<VkSampleLocationEXT, raster::kMaxSamples> sample_locations_of(const VkSampleLocationsInfoEXT& info) {
  std::array<VkSampleLocationEXT, raster::kMaxSamples> locations{};
  std::copy_n(info.pSampleLocations, std::min(info.sampleLocationsCount, raster::kMaxSamples), locations.begin());
  return locations;
}

uint8_t with_attachment_bits(uint8_t mask, uint32_t first, uint32_t count, const VkBool32* values) {
  check_range("colour attachments", first, count, kMaxColorAttachments);
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t bit = 1U << (first + i);
    mask = static_cast<uint8_t>(values[i] != VK_FALSE ? mask | bit : mask & ~bit);
  }
  return mask;
}

void map_attachment_locations(raster::AttachmentMapping& mapping, const VkRenderingAttachmentLocationInfo* info) {
  const VkRenderingAttachmentLocationInfo given = info != nullptr ? *info : VkRenderingAttachmentLocationInfo{};
  map_colors(mapping.color_locations, given.colorAttachmentCount, given.pColorAttachmentLocations);
}

}  // namespace scoria::api
