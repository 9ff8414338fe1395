#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "compiler/texture/descriptor.h"

namespace scoria::texture {

// What VkSamplerCreateInfo leaves to extensions.
struct SamplerOptions {
  VkSamplerReductionMode reduction = VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
  VkClearColorValue custom_border{};
};

// Ignores the chain.
SamplerDescriptor describe_sampler(const VkSamplerCreateInfo& info, const SamplerOptions& options = {});

inline constexpr uint32_t kAddressModeBits = 3;

constexpr VkSamplerAddressMode address_mode(SamplerKey key, uint32_t axis) {
  return static_cast<VkSamplerAddressMode>((key.address_modes >> (axis * kAddressModeBits)) & 7U);
}

}  // namespace scoria::texture
