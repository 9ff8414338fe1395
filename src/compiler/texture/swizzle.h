#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "compiler/texture/descriptor.h"
#include "compiler/texture/texel.h"

namespace scoria::texture {

// For ImageKey::swizzle.
uint32_t pack_swizzle(const VkComponentMapping& components);

// The channel that a component of the result comes from, or -1 for a constant.
int swizzle_source(ImageKey key, uint32_t component);

// From the channels of the format in memory to what the view shows.
Texel apply_swizzle(ImageKey key, const Texel& texel);

}  // namespace scoria::texture
