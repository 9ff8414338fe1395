#include "compiler/texture/swizzle.h"

#include <array>

#include "base/error.h"

namespace scoria::texture {
namespace {

constexpr uint32_t kSwizzleBits = 3;

uint32_t swizzle_of(ImageKey key, uint32_t component) { return (key.swizzle >> (component * kSwizzleBits)) & 7U; }

}  // namespace

uint32_t pack_swizzle(const VkComponentMapping& components) {
  const std::array swizzles = {components.r, components.g, components.b, components.a};
  uint32_t bits = 0;
  for (uint32_t c = 0; c < swizzles.size(); ++c) {
    const auto swizzle = static_cast<uint32_t>(swizzles[c]);
    if (swizzle > VK_COMPONENT_SWIZZLE_A) fail_invalid("%u is not a component swizzle", swizzle);
    if (swizzle != VK_COMPONENT_SWIZZLE_R + c) bits |= swizzle << (c * kSwizzleBits);
  }
  return bits;
}

int swizzle_source(ImageKey key, uint32_t component) {
  const uint32_t swizzle = swizzle_of(key, component);
  if (swizzle == VK_COMPONENT_SWIZZLE_IDENTITY) return static_cast<int>(component);
  return swizzle < VK_COMPONENT_SWIZZLE_R ? -1 : static_cast<int>((swizzle - VK_COMPONENT_SWIZZLE_R) % 4);
}

Texel apply_swizzle(ImageKey key, const Texel& texel) {
  const Texel constants = absent_texel(texel[0].type());
  const ir::Value& zero = constants[0];
  const ir::Value& one = constants[3];
  Texel result;
  for (uint32_t c = 0; c < result.size(); ++c) {
    const int source = swizzle_source(key, c);
    if (source < 0) {
      result[c] = swizzle_of(key, c) == VK_COMPONENT_SWIZZLE_ZERO ? zero : one;
    } else {
      result[c] = source == 3 && key.is_opaque ? one : texel[source];
    }
  }
  return result;
}

}  // namespace scoria::texture
