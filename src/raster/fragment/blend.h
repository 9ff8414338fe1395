#pragma once

#include <array>

#include "compiler/ir/value.h"
#include "raster/fragment/key.h"

namespace scoria::raster {

using Color = std::array<ir::F32, 4>;

inline constexpr uint32_t kAlpha = 3;

// Already clamped to the range of the attachment's format.
struct BlendInputs {
  Color source;
  Color second_source;
  Color constant;
  Color destination;
  bool is_snorm = false;
};

// The value of a VkBlendFactor.
ir::F32 blend_factor(uint8_t factor, const BlendInputs& inputs, uint32_t channel);

// With blend factors.
Color blend(const BlendKey& key, const BlendInputs& inputs);

// Clamps the result of blend() to the range from 0 to 1, where inputs in that range could take it outside.
Color clamp_blended(const BlendKey& key, Color color);

// The usual blends into four 8-bit UNORM channels are done in fixed point, two channels to an operation. The result is
// within 1/64 of a step of the true one before it is rounded. `inputs.destination` is not used.
bool can_blend_8bit(const BlendKey& key, const format::Info& format);
ir::U32 blend_8bit(const BlendKey& key, const format::Info& format, const BlendInputs& inputs,
                   const ir::U32& destination);

// With an operation of VK_EXT_blend_operation_advanced.
Color blend_advanced(const BlendKey& key, const format::Info& format, const Color& source, const Color& destination);

// Part of that: the operations that work on premultiplied colours, and take no account of overlap.
constexpr bool is_additional_blend(VkBlendOp op) { return op >= VK_BLEND_OP_PLUS_EXT; }
Color blend_additional(VkBlendOp op, const Color& source, const Color& destination);

}  // namespace scoria::raster
