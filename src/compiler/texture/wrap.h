#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "compiler/ir/value.h"

// From a coordinate to the texels around it, along one axis.
namespace scoria::texture {

struct Axis {
  ir::F32 coordinate;
  ir::I32 offset;  // in texels; may be unset
  VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  bool is_unnormalized = false;
};

// Indices are below the size, whatever the coordinate.
struct AxisTaps {
  std::array<ir::U32, 2> index = {0, 0};
  std::array<ir::Bool, 2> is_border = {false, false};
  ir::U32 fraction = 0;  // the weight of the second, in kSubTexelBits
  // The second index is the first plus one in every lane where the fraction is not zero.
  bool are_adjacent = false;
  // If set: where it holds the second index is 0, and elsewhere the first plus one.
  ir::Bool wraps;
};

// From the first tap to the second, modulo 2^32, if texels are that far apart. With a fraction of zero it may be 0.
ir::U32 step_to_second(const AxisTaps& taps, const ir::U32& pitch_bytes);

// Only the first tap.
AxisTaps nearest_tap(const Axis& axis, const ir::U32& size);

// Lanes that are not linear get the nearest texel first, and a fraction of zero.
AxisTaps linear_taps(const Axis& axis, const ir::U32& size, const ir::Bool& is_linear);

// The same in the specification's order, also where a tap has no weight.
AxisTaps gather_taps(const Axis& axis, const ir::U32& size);

// For cube faces, where the address mode does not apply: indices run from -1 to the size.
AxisTaps unwrapped_taps(const ir::F32& coordinate, const ir::U32& size, const ir::Bool& is_linear);

}  // namespace scoria::texture
