#include "api/resource/sampler.h"

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "compiler/texture/sampler.h"

namespace scoria::api {
namespace {

texture::SamplerOptions options_of(const void* chain) {
  texture::SamplerOptions options;
  if (const auto* reduction = find_in_chain<VkSamplerReductionModeCreateInfo>(
          chain, VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO)) {
    options.reduction = reduction->reductionMode;
  }
  if (const auto* border = find_in_chain<VkSamplerCustomBorderColorCreateInfoEXT>(
          chain, VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT)) {
    options.custom_border = border->customBorderColor;
  }
  return options;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateSampler, create_object<Sampler, VkSamplerCreateInfo>),
                    SCORIA_ENTRY(vkDestroySampler, destroy_object<Sampler>))

}  // namespace

Sampler::Sampler(Device&, const VkSamplerCreateInfo& info)
    : descriptor_(texture::describe_sampler(info, options_of(info.pNext))) {}

}  // namespace scoria::api
