// VK_KHR_fragment_shading_rate.

#include "api/command/shading_rate.h"

#include <bit>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"
#include "api/resource/image_view.h"
#include "base/error.h"
#include "format/image.h"
#include "raster/shading_rate.h"

namespace scoria::api {
namespace {

uint32_t size_bits(const char* name, uint32_t size, uint32_t least, uint32_t most) {
  if (!std::has_single_bit(size) || size < least || size > most) {
    fail_invalid("the side of a %s is %u pixels, which is no power of two from %u to %u", name, size, least, most);
  }
  return std::countr_zero(size);
}

uint8_t combiner_of(VkFragmentShadingRateCombinerOpKHR op) {
  if (op > VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR) fail_invalid("shading rate combiner %d does not exist", op);
  return static_cast<uint8_t>(op);
}

raster::ShadingRateState state_of(const VkExtent2D& size, const VkFragmentShadingRateCombinerOpKHR* combiners) {
  const auto bits = [](uint32_t side) { return size_bits("fragment", side, 1, raster::kMaxFragmentSize); };
  return {raster::shading_rate_of(bits(size.width), bits(size.height)), combiner_of(combiners[0]),
          combiner_of(combiners[1])};
}

void set_shading_rate(CommandBuffer& commands, const VkExtent2D& size,
                      const VkFragmentShadingRateCombinerOpKHR* combiners) {
  commands.graphics().dynamic_state().shading_rate = state_of(size, combiners);
}

VkResult get_shading_rates(PhysicalDevice& /*device*/, uint32_t& count, VkPhysicalDeviceFragmentShadingRateKHR* rates) {
  OutputArray output(&count, rates);
  for (const raster::ShadingRate rate : raster::kShadingRates) {
    output.append({.sampleCounts = rate != 0 ? format::kSampleCounts & (2 * raster::max_samples_at(rate) - 1) : ~0U,
                   .fragmentSize = {1U << raster::width_bits_of(rate), 1U << raster::height_bits_of(rate)}});
  }
  return output.result();
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdSetFragmentShadingRateKHR, set_shading_rate),
                    SCORIA_ENTRY(vkGetPhysicalDeviceFragmentShadingRatesKHR, get_shading_rates))

}  // namespace

raster::ShadingRateState chained_shading_rate(const void* chain) {
  const auto* info = find_in_chain<VkPipelineFragmentShadingRateStateCreateInfoKHR>(
      chain, VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR);
  return info != nullptr ? state_of(info->fragmentSize, info->combinerOps) : raster::ShadingRateState();
}

raster::RateAttachment chained_rate_attachment(const void* chain) {
  const auto* info = find_in_chain<VkRenderingFragmentShadingRateAttachmentInfoKHR>(
      chain, VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR);
  if (info == nullptr || info->imageView == VK_NULL_HANDLE) return {};
  const format::ImageView& view = object_of<ImageView>(info->imageView).view();
  if (!view.image->is_bound()) fail_invalid("an attachment's image has no memory bound");
  if (view.format->format != VK_FORMAT_R8_UINT) fail_invalid("a shading rate attachment is not VK_FORMAT_R8_UINT");
  const auto bits = [](uint32_t side) {
    return size_bits("shading rate texel", side, raster::kMinRateBlockSize, raster::kMaxRateBlockSize);
  };
  const VkExtent2D& size = info->shadingRateAttachmentTexelSize;
  return {view.surface(view.range.aspectMask), bits(size.width), bits(size.height)};
}

void fill_properties(VkPhysicalDeviceFragmentShadingRatePropertiesKHR& properties) {
  using raster::kMaxRateBlockSize;
  using raster::kMinRateBlockSize;
  fill_output(properties,
              {
                  .minFragmentShadingRateAttachmentTexelSize = {kMinRateBlockSize, kMinRateBlockSize},
                  .maxFragmentShadingRateAttachmentTexelSize = {kMaxRateBlockSize, kMaxRateBlockSize},
                  .maxFragmentShadingRateAttachmentTexelSizeAspectRatio = kMaxRateBlockSize / kMinRateBlockSize,
                  .primitiveFragmentShadingRateWithMultipleViewports = VK_TRUE,
                  .layeredShadingRateAttachments = VK_TRUE,
                  .fragmentShadingRateNonTrivialCombinerOps = VK_TRUE,
                  .maxFragmentSize = {raster::kMaxFragmentSize, raster::kMaxFragmentSize},
                  .maxFragmentSizeAspectRatio = 2,
                  .maxFragmentShadingRateCoverageSamples = raster::kMaxFragmentSamples,
                  .maxFragmentShadingRateRasterizationSamples = static_cast<VkSampleCountFlagBits>(raster::kMaxSamples),
                  .fragmentShadingRateWithShaderDepthStencilWrites = VK_TRUE,
                  .fragmentShadingRateWithSampleMask = VK_TRUE,
                  .fragmentShadingRateWithShaderSampleMask = VK_TRUE,
                  .fragmentShadingRateWithConservativeRasterization = VK_TRUE,
                  .fragmentShadingRateWithFragmentShaderInterlock = VK_TRUE,
                  .fragmentShadingRateWithCustomSampleLocations = VK_TRUE,
                  .fragmentShadingRateStrictMultiplyCombiner = VK_TRUE,
              });
}

}  // namespace scoria::api
