// Advanced blending weighs three parts of a pixel: those that both colours cover, only the source, and only the
// destination.

#include "base/error.h"
#include "raster/fragment/blend.h"

namespace scoria::raster {
namespace {

using ir::F32;
using Rgb = std::array<F32, 3>;

template <typename Function>
Rgb each_channel(const Function& function) {
  return {function(0), function(1), function(2)};
}

Rgb base_color(const Color& color, bool premultiplied) {
  return each_channel([&](uint32_t channel) {
    return premultiplied ? select(color[kAlpha] == 0.0F, F32(0.0F), color[channel] / color[kAlpha]) : color[channel];
  });
}

Color premultiply(Color color, bool is_premultiplied) {
  for (uint32_t channel = 0; channel < kAlpha && !is_premultiplied; ++channel) color[channel] *= color[kAlpha];
  return color;
}

F32 hard_light(const F32& light, const F32& base) {
  return select(light <= 0.5F, 2.0F * light * base, 1.0F - 2.0F * (1.0F - light) * (1.0F - base));
}

F32 soft_light(const F32& source, const F32& destination) {
  const F32 lightened = select(destination <= 0.25F, destination * ((16.0F * destination - 12.0F) * destination + 3.0F),
                               sqrt(destination) - destination);
  return destination + (2.0F * source - 1.0F) * select(source <= 0.5F, destination * (1.0F - destination), lightened);
}

F32 vivid_light(const F32& source, const F32& destination) {
  const F32 one = 1.0F;
  const F32 burnt = select(source > 0.0F, one - min(one, (one - destination) / (2.0F * source)), F32(0.0F));
  const F32 dodged = select(source < one, min(one, destination / (2.0F * (one - source))), one);
  return select(source < 0.5F, burnt, dodged);
}

F32 pin_light(const F32& source, const F32& destination) {
  const F32 low = 2.0F * source - 1.0F;
  return select(low > destination, max(low, F32(0.0F)), min(2.0F * source, destination));
}

F32 mix_channel(VkBlendOp op, const F32& source, const F32& destination) {
  const F32 zero = 0.0F;
  const F32 one = 1.0F;
  switch (op) {
    case VK_BLEND_OP_ZERO_EXT:
    case VK_BLEND_OP_SRC_OUT_EXT:
    case VK_BLEND_OP_DST_OUT_EXT:
    case VK_BLEND_OP_XOR_EXT: return zero;
    case VK_BLEND_OP_SRC_EXT:
    case VK_BLEND_OP_SRC_OVER_EXT:
    case VK_BLEND_OP_SRC_IN_EXT:
    case VK_BLEND_OP_SRC_ATOP_EXT: return source;
    case VK_BLEND_OP_DST_EXT:
    case VK_BLEND_OP_DST_OVER_EXT:
    case VK_BLEND_OP_DST_IN_EXT:
    case VK_BLEND_OP_DST_ATOP_EXT: return destination;
    case VK_BLEND_OP_MULTIPLY_EXT: return source * destination;
    case VK_BLEND_OP_SCREEN_EXT: return source + destination - source * destination;
    case VK_BLEND_OP_OVERLAY_EXT: return hard_light(destination, source);
    case VK_BLEND_OP_DARKEN_EXT: return min(source, destination);
    case VK_BLEND_OP_LIGHTEN_EXT: return max(source, destination);
    case VK_BLEND_OP_COLORDODGE_EXT:
      return select(destination <= zero, zero, select(source < one, min(one, destination / (one - source)), one));
    case VK_BLEND_OP_COLORBURN_EXT:
      return select(destination >= one, one, select(source > zero, one - min(one, (one - destination) / source), zero));
    case VK_BLEND_OP_HARDLIGHT_EXT: return hard_light(source, destination);
    case VK_BLEND_OP_SOFTLIGHT_EXT: return soft_light(source, destination);
    case VK_BLEND_OP_DIFFERENCE_EXT: return abs(destination - source);
    case VK_BLEND_OP_EXCLUSION_EXT: return source + destination - 2.0F * source * destination;
    case VK_BLEND_OP_INVERT_EXT: return one - destination;
    case VK_BLEND_OP_INVERT_RGB_EXT: return source * (one - destination);
    case VK_BLEND_OP_LINEARDODGE_EXT: return min(source + destination, one);
    case VK_BLEND_OP_LINEARBURN_EXT: return max(source + destination - one, zero);
    case VK_BLEND_OP_VIVIDLIGHT_EXT: return vivid_light(source, destination);
    case VK_BLEND_OP_LINEARLIGHT_EXT: return clamp(2.0F * source + destination - one, zero, one);
    case VK_BLEND_OP_PINLIGHT_EXT: return pin_light(source, destination);
    default: fail_unsupported("blend operation %d", op);
  }
}

F32 least(const Rgb& color) { return min(min(color[0], color[1]), color[2]); }
F32 greatest(const Rgb& color) { return max(max(color[0], color[1]), color[2]); }
F32 luminosity(const Rgb& color) { return 0.30F * color[0] + 0.59F * color[1] + 0.11F * color[2]; }

// Moves the colour towards its grey until it fits from 0 to 1.
Rgb fit_to_range(const Rgb& color) {
  const F32 grey = luminosity(color);
  const F32 low = least(color);
  const F32 high = greatest(color);
  return each_channel([&](uint32_t channel) {
    const F32 raised = select(low < 0.0F, grey + (color[channel] - grey) * grey / (grey - low), color[channel]);
    return select(high > 1.0F, grey + (raised - grey) * (1.0F - grey) / (high - grey), raised);
  });
}

Rgb with_luminosity_of(const Rgb& color, const Rgb& model) {
  const F32 change = luminosity(model) - luminosity(color);
  return fit_to_range(each_channel([&](uint32_t channel) { return color[channel] + change; }));
}

Rgb with_saturation_of(const Rgb& color, const Rgb& model) {
  const F32 saturation = greatest(color) - least(color);
  const F32 wanted = greatest(model) - least(model);
  return each_channel([&](uint32_t channel) {
    return select(saturation > 0.0F, (color[channel] - least(color)) * wanted / saturation, F32(0.0F));
  });
}

// The sum is judged at the precision of the attachment, or a colour and its stored inverse could fall short of 1.
Rgb hard_mix(const format::Info& format, const Rgb& source, const Rgb& destination) {
  return each_channel([&](uint32_t channel) {
    const uint32_t bits = format.numeric == format::Numeric::Unorm ? format.channels[channel].bits : 0;
    const float half_step = bits != 0 ? 0.5F / static_cast<float>((1U << bits) - 1) : 0;
    return select(source[channel] + destination[channel] < 1 - half_step, F32(0.0F), F32(1.0F));
  });
}

// The colour where source and destination overlap.
Rgb mix(VkBlendOp op, const format::Info& format, const Rgb& source, const Rgb& destination) {
  switch (op) {
    case VK_BLEND_OP_HARDMIX_EXT: return hard_mix(format, source, destination);
    case VK_BLEND_OP_HSL_HUE_EXT: return with_luminosity_of(with_saturation_of(source, destination), destination);
    case VK_BLEND_OP_HSL_SATURATION_EXT:
      return with_luminosity_of(with_saturation_of(destination, source), destination);
    case VK_BLEND_OP_HSL_COLOR_EXT: return with_luminosity_of(source, destination);
    case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return with_luminosity_of(destination, source);
    default:
      return each_channel([&](uint32_t channel) { return mix_channel(op, source[channel], destination[channel]); });
  }
}

F32 shared_area(uint8_t overlap, const F32& source_alpha, const F32& destination_alpha) {
  switch (overlap) {
    case VK_BLEND_OVERLAP_CONJOINT_EXT: return min(source_alpha, destination_alpha);
    case VK_BLEND_OVERLAP_DISJOINT_EXT: return max(source_alpha + destination_alpha - 1.0F, F32(0.0F));
    default: return source_alpha * destination_alpha;
  }
}

// The parts of the pixel that an operation keeps: the specification's X, Y and Z.
struct KeptParts {
  bool both;
  bool source_only;
  bool destination_only;
};

KeptParts kept_parts(VkBlendOp op) {
  switch (op) {
    case VK_BLEND_OP_ZERO_EXT: return {false, false, false};
    case VK_BLEND_OP_SRC_EXT:
    case VK_BLEND_OP_DST_ATOP_EXT: return {true, true, false};
    case VK_BLEND_OP_DST_EXT:
    case VK_BLEND_OP_SRC_ATOP_EXT:
    case VK_BLEND_OP_INVERT_EXT:
    case VK_BLEND_OP_INVERT_RGB_EXT: return {true, false, true};
    case VK_BLEND_OP_SRC_IN_EXT:
    case VK_BLEND_OP_DST_IN_EXT: return {true, false, false};
    case VK_BLEND_OP_SRC_OUT_EXT: return {false, true, false};
    case VK_BLEND_OP_DST_OUT_EXT: return {false, false, true};
    case VK_BLEND_OP_XOR_EXT: return {false, true, true};
    default: return {true, true, true};
  }
}

// The result is premultiplied.
Color weigh_parts(const BlendKey& key, const format::Info& format, const Color& source, const Color& destination) {
  const Rgb source_base = base_color(source, key.advanced.source_premultiplied);
  const Rgb destination_base = base_color(destination, key.advanced.destination_premultiplied);
  const Rgb mixed = mix(key.advanced_operation(), format, source_base, destination_base);

  const KeptParts kept = kept_parts(key.advanced_operation());
  const F32 shared = shared_area(key.advanced.overlap, source[kAlpha], destination[kAlpha]);
  const F32 both = kept.both ? shared : F32(0.0F);
  const F32 source_only = kept.source_only ? source[kAlpha] - shared : F32(0.0F);
  const F32 destination_only = kept.destination_only ? destination[kAlpha] - shared : F32(0.0F);
  const Rgb color = each_channel([&](uint32_t channel) {
    return mixed[channel] * both + source_base[channel] * source_only + destination_base[channel] * destination_only;
  });
  return {color[0], color[1], color[2], both + source_only + destination_only};
}

}  // namespace

Color blend_advanced(const BlendKey& key, const format::Info& format, const Color& source, const Color& destination) {
  const AdvancedBlend& options = key.advanced;
  const Color blended =
      is_additional_blend(key.advanced_operation())
          ? blend_additional(key.advanced_operation(), premultiply(source, options.source_premultiplied),
                             premultiply(destination, options.destination_premultiplied))
          : weigh_parts(key, format, source, destination);
  // An attachment that holds base colours gets one back.
  const Rgb stored = base_color(blended, !options.destination_premultiplied);
  Color result{stored[0], stored[1], stored[2], blended[kAlpha]};
  if (options.clamp_results) {
    for (F32& channel : result) channel = clamp(channel, F32(0.0F), F32(1.0F));
  }
  return result;
}

}  // namespace scoria::raster
