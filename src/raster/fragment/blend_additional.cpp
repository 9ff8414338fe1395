// The advanced operations that the specification calls "additional RGB blend operations".

#include "base/error.h"
#include "raster/fragment/blend.h"

namespace scoria::raster {
namespace {

using ir::F32;

F32 blend_alpha(VkBlendOp op, const F32& source, const F32& destination) {
  switch (op) {
    case VK_BLEND_OP_PLUS_EXT: return source + destination;
    case VK_BLEND_OP_PLUS_CLAMPED_EXT:
    case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT:
    case VK_BLEND_OP_PLUS_DARKER_EXT: return min(source + destination, F32(1.0F));
    case VK_BLEND_OP_MINUS_EXT: return destination - source;
    case VK_BLEND_OP_MINUS_CLAMPED_EXT: return max(destination - source, F32(0.0F));
    case VK_BLEND_OP_INVERT_OVG_EXT: return source + destination - source * destination;
    default: return destination;
  }
}

F32 blend_channel(VkBlendOp op, uint32_t channel, const Color& source, const Color& destination, const F32& alpha) {
  const F32& from = source[channel];
  const F32& to = destination[channel];
  switch (op) {
    case VK_BLEND_OP_PLUS_EXT: return from + to;
    case VK_BLEND_OP_PLUS_CLAMPED_EXT: return min(from + to, F32(1.0F));
    case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: return min(from + to, alpha);
    case VK_BLEND_OP_PLUS_DARKER_EXT:
      return max(alpha - ((source[kAlpha] - from) + (destination[kAlpha] - to)), F32(0.0F));
    case VK_BLEND_OP_MINUS_EXT: return to - from;
    case VK_BLEND_OP_MINUS_CLAMPED_EXT: return max(to - from, F32(0.0F));
    case VK_BLEND_OP_CONTRAST_EXT: {
      const F32 grey = destination[kAlpha] * 0.5F;
      return grey + 2.0F * (to - grey) * (from - source[kAlpha] * 0.5F);
    }
    case VK_BLEND_OP_INVERT_OVG_EXT: return source[kAlpha] * (1.0F - to) + (1.0F - source[kAlpha]) * to;
    case VK_BLEND_OP_RED_EXT: return channel == 0 ? from : to;
    case VK_BLEND_OP_GREEN_EXT: return channel == 1 ? from : to;
    case VK_BLEND_OP_BLUE_EXT: return channel == 2 ? from : to;
    default: fail_unsupported("blend operation %d", op);
  }
}

}  // namespace

Color blend_additional(VkBlendOp op, const Color& source, const Color& destination) {
  Color result;
  result[kAlpha] = blend_alpha(op, source[kAlpha], destination[kAlpha]);
  for (uint32_t channel = 0; channel < kAlpha; ++channel) {
    result[channel] = blend_channel(op, channel, source, destination, result[kAlpha]);
  }
  return result;
}

}  // namespace scoria::raster
