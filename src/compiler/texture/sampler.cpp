#include "compiler/texture/sampler.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.h"

namespace scoria::texture {
namespace {

std::array<uint32_t, 4> border_bits(VkBorderColor color, const VkClearColorValue& custom) {
  constexpr auto kOne = std::bit_cast<uint32_t>(1.0F);
  switch (color) {
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return {0, 0, 0, kOne};
    case VK_BORDER_COLOR_INT_OPAQUE_BLACK: return {0, 0, 0, 1};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return {kOne, kOne, kOne, kOne};
    case VK_BORDER_COLOR_INT_OPAQUE_WHITE: return {1, 1, 1, 1};
    case VK_BORDER_COLOR_FLOAT_CUSTOM_EXT:
    case VK_BORDER_COLOR_INT_CUSTOM_EXT: return std::bit_cast<std::array<uint32_t, 4>>(custom);
    default: return {};
  }
}

uint32_t pack_address_modes(const VkSamplerCreateInfo& info) {
  uint32_t bits = 0;
  for (const VkSamplerAddressMode mode : {info.addressModeW, info.addressModeV, info.addressModeU}) {
    if (static_cast<uint32_t>(mode) > VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) {
      fail_invalid("%d is not a sampler address mode", mode);
    }
    bits = bits << kAddressModeBits | mode;
  }
  return bits;
}

bool is_linear(VkFilter filter) {
  if (filter != VK_FILTER_NEAREST && filter != VK_FILTER_LINEAR) fail_unsupported("filter %d is not supported", filter);
  return filter == VK_FILTER_LINEAR;
}

}  // namespace

SamplerDescriptor describe_sampler(const VkSamplerCreateInfo& info, const SamplerOptions& options) {
  SamplerDescriptor sampler{
      .lod_bias = std::clamp(info.mipLodBias, -kMaxLodBias, kMaxLodBias),
      .min_lod = info.minLod,
      .max_lod = info.maxLod,
      .border = border_bits(info.borderColor, options.custom_border),
  };
  SamplerKey& key = sampler.key;
  key.mag_linear = is_linear(info.magFilter);
  key.min_linear = is_linear(info.minFilter);
  // Where the limits on the level of detail leave one filter, there is no need to choose for each texel.
  if (info.maxLod <= 0) key.min_linear = key.mag_linear;
  key.mip_linear = info.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
  key.address_modes = pack_address_modes(info);
  key.compare_op = info.compareEnable ? info.compareOp : VK_COMPARE_OP_NEVER;
  key.reduction = options.reduction;
  const float anisotropy = info.anisotropyEnable ? std::min(info.maxAnisotropy, kMaxAnisotropy) : 1;
  key.is_anisotropic = anisotropy > 1 && (key.min_linear || key.mag_linear) && key.reduction == 0;
  if (key.is_anisotropic) key.anisotropy_steps = static_cast<uint32_t>(std::ceil((anisotropy - 1) * kAnisotropySteps));
  key.is_unnormalized = info.unnormalizedCoordinates != VK_FALSE;
  key.has_cube_seams = (info.flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) != 0;
  return sampler;
}

}  // namespace scoria::texture
