#include "raster/fragment/blend.h"

#include <algorithm>

namespace scoria::raster {
namespace {

using ir::F32;

// "Blend Operations" in the specification clamps the factors of a fixed-point attachment to its range. The inputs are
// in range already, so only one minus a negative value can leave it.
F32 one_minus(const F32& value, const BlendInputs& inputs) {
  return inputs.is_snorm ? min(1.0F - value, F32(1.0F)) : 1.0F - value;
}

// A value and its factor. A factor of ZERO drops even an infinity, and ONE costs nothing.
struct Product {
  uint8_t kind;
  F32 value;
  F32 factor;

  F32 result() const {
    if (kind == VK_BLEND_FACTOR_ZERO) return 0.0F;
    return kind == VK_BLEND_FACTOR_ONE ? value : value * factor;
  }
  F32 added_to(const Product& other) const {
    if (kind == VK_BLEND_FACTOR_ZERO) return other.result();
    if (other.kind == VK_BLEND_FACTOR_ZERO) return result();
    if (kind != VK_BLEND_FACTOR_ONE) return fma(value, factor, other.result());
    return other.kind == VK_BLEND_FACTOR_ONE ? value + other.value : other.added_to(*this);
  }
  Product negated() const { return {kind, -value, factor}; }
};

F32 blend_channel(const BlendKey::Term& term, const BlendInputs& inputs, uint32_t channel) {
  const auto product = [&](uint8_t kind, const F32& value) {
    return Product{kind, value, blend_factor(kind, inputs, channel)};
  };
  const Product source = product(term.source, inputs.source[channel]);
  const Product destination = product(term.destination, inputs.destination[channel]);
  switch (term.op) {
    case VK_BLEND_OP_SUBTRACT: return destination.negated().added_to(source);
    case VK_BLEND_OP_REVERSE_SUBTRACT: return destination.added_to(source.negated());
    case VK_BLEND_OP_MIN: return min(source.value, destination.value);
    case VK_BLEND_OP_MAX: return max(source.value, destination.value);
    default: return destination.added_to(source);
  }
}

// A factor's opposite follows it in the enumeration, as ONE follows ZERO. The dual-source pairs, which come after
// SRC_ALPHA_SATURATE, are left out.
bool are_opposites(uint8_t a, uint8_t b) { return std::max(a, b) < VK_BLEND_FACTOR_SRC_ALPHA_SATURATE && (a ^ b) == 1; }

bool may_exceed_one(const BlendKey::Term& term) {
  const bool has_two_products = term.source != VK_BLEND_FACTOR_ZERO && term.destination != VK_BLEND_FACTOR_ZERO;
  return term.op == VK_BLEND_OP_ADD && has_two_products && !are_opposites(term.source, term.destination);
}

}  // namespace

F32 blend_factor(uint8_t factor, const BlendInputs& inputs, uint32_t channel) {
  switch (factor) {
    case VK_BLEND_FACTOR_ZERO: return 0.0F;
    case VK_BLEND_FACTOR_SRC_COLOR: return inputs.source[channel];
    case VK_BLEND_FACTOR_DST_COLOR: return inputs.destination[channel];
    case VK_BLEND_FACTOR_SRC_ALPHA: return inputs.source[kAlpha];
    case VK_BLEND_FACTOR_DST_ALPHA: return inputs.destination[kAlpha];
    case VK_BLEND_FACTOR_CONSTANT_COLOR: return inputs.constant[channel];
    case VK_BLEND_FACTOR_CONSTANT_ALPHA: return inputs.constant[kAlpha];
    case VK_BLEND_FACTOR_SRC1_COLOR: return inputs.second_source[channel];
    case VK_BLEND_FACTOR_SRC1_ALPHA: return inputs.second_source[kAlpha];
    case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
      return channel == kAlpha ? F32(1.0F) : min(inputs.source[kAlpha], 1.0F - inputs.destination[kAlpha]);
    // Each of these follows its opposite in the enumeration.
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR:
    case VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR:
    case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA:
    case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA:
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR:
    case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA:
    case VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR:
    case VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: return one_minus(blend_factor(factor - 1, inputs, channel), inputs);
    default: return 1.0F;
  }
}

Color clamp_blended(const BlendKey& key, Color color) {
  for (uint32_t channel = 0; channel < color.size(); ++channel) {
    const BlendKey::Term& term = channel == kAlpha ? key.alpha : key.color;
    const bool subtracts = term.op == VK_BLEND_OP_SUBTRACT || term.op == VK_BLEND_OP_REVERSE_SUBTRACT;
    if (subtracts) color[channel] = max(color[channel], F32(0));
    if (may_exceed_one(term)) color[channel] = min(color[channel], F32(1));
  }
  return color;
}

Color blend(const BlendKey& key, const BlendInputs& inputs) {
  Color result;
  for (uint32_t channel = 0; channel < result.size(); ++channel) {
    result[channel] = blend_channel(channel == kAlpha ? key.alpha : key.color, inputs, channel);
  }
  return result;
}

}  // namespace scoria::raster
