#include "raster/fragment/key.h"

#include <algorithm>
#include <bit>

#include "base/error.h"

namespace scoria::raster {
namespace {

bool writes_location(const spirv::Reflection& shader, uint32_t location) {
  return std::ranges::any_of(shader.outputs, [&](const spirv::IoWord& word) {
    return word.built_in == spirv::BuiltIn::None && word.location == location && word.accessed;
  });
}

BlendKey::Term blend_term(VkBlendFactor source, VkBlendFactor destination, VkBlendOp op) {
  if (op == VK_BLEND_OP_MIN || op == VK_BLEND_OP_MAX) return {.op = static_cast<uint8_t>(op)};
  return {static_cast<uint8_t>(source), static_cast<uint8_t>(destination), static_cast<uint8_t>(op)};
}

BlendKey blend_key(const BlendEquation& equation, const AdvancedBlend& advanced) {
  if (equation.color_op >= VK_BLEND_OP_ZERO_EXT) {
    return {.advanced_op = static_cast<uint8_t>(equation.color_op - VK_BLEND_OP_ZERO_EXT + 1), .advanced = advanced};
  }
  return {.color = blend_term(equation.source_color, equation.destination_color, equation.color_op),
          .alpha = blend_term(equation.source_alpha, equation.destination_alpha, equation.alpha_op)};
}

uint8_t channel_mask_of(const format::Info& format) {
  uint8_t mask = 0;
  for (uint32_t channel = 0; channel < 4; ++channel) mask |= format.channels[channel].bits != 0 ? 1U << channel : 0;
  return mask;
}

ColorKey color_key(const GraphicsState& state, uint32_t index, const format::Surface& surface) {
  const BlendState& blend = state.blend;
  const format::Info& format = *surface.format;
  const uint8_t channels = channel_mask_of(format);
  const uint8_t written = blend.write_masks[index] & channels;
  if (written == 0 || (blend.write_enable_mask >> index & 1) == 0) return {};

  ColorKey key{.format = format.id,
               .tiling = surface.tiling,
               .location = state.attachments.color_locations[index],
               .write_mask = written == channels ? uint8_t{0xF} : written};
  if (blend.logic_op_enable) {
    // The other formats take the shader's value as it is.
    if (!format.is_float() && format.numeric != format::Numeric::Srgb) key.logic_op = blend.logic_op;
  } else if ((blend.blend_enable_mask >> index & 1) != 0 && !format.is_integer()) {
    key.blend = blend_key(blend.equations[index], blend.advanced[index]);
  }
  return key;
}

DepthKey depth_key(const DepthStencilState& state, const format::Surface& surface) {
  DepthKey key{.format = surface.format->id, .tiling = surface.tiling, .bounds_test = state.depth_bounds_test};
  if (state.depth_test) {
    key.compare = state.depth_compare;
    key.write = state.depth_write;
  }
  return key.compare != VK_COMPARE_OP_ALWAYS || key.write || key.bounds_test ? key : DepthKey();
}

StencilKey stencil_key(const DepthStencilState& state, Face face) {
  const StencilOps& ops = state.stencil_ops[face];
  StencilKey key{.compare = static_cast<uint8_t>(ops.compare)};
  if (state.stencil_write_mask[face] == 0) return key;
  key.fail = ops.fail;
  key.pass = ops.pass;
  key.depth_fail = ops.depth_fail;
  return key;
}

void check_samples(const FragmentKey& key, const Attachment& attachment) {
  if (attachment.surface.samples == key.samples) return;
  fail_invalid("a draw with %u samples uses an attachment with %u", key.samples, attachment.surface.samples);
}

}  // namespace

FragmentKey fragment_key_of(const GraphicsState& state, const Rendering& rendering, const spirv::Reflection* shader) {
  const MultisampleState& multisample = state.multisample;
  if (!std::has_single_bit(multisample.samples) || multisample.samples > kMaxSamples) {
    fail_unsupported("rasterisation with %u samples", multisample.samples);
  }
  FragmentKey key{.samples = static_cast<uint8_t>(multisample.samples)};

  if (shader != nullptr) {
    const bool enough_shading = multisample.min_sample_shading * static_cast<float>(key.samples) > 1;
    key.moves_only_sample = key.samples == 1 && state.multisample.custom_locations_enable;
    key.shades_each_sample = (key.samples > 1 || key.moves_only_sample) && (shader->runs_per_sample || enough_shading);
    key.alpha_to_coverage = multisample.alpha_to_coverage && writes_location(*shader, 0);
    key.alpha_to_one = multisample.alpha_to_one;
    key.has_inner_spans = state.rasterization.conservative_mode != VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT &&
                          shader->input_words(spirv::BuiltIn::FullyCovered) != 0;
    key.smooth_lines = state.rasterization.line_mode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
    for (uint32_t index = 0; index < kMaxColorAttachments; ++index) {
      const Attachment& attachment = rendering.attachments[index];
      if (!attachment.is_used() || !writes_location(*shader, state.attachments.color_locations[index])) continue;
      key.colors[index] = color_key(state, index, attachment.surface);
      if (key.colors[index].is_written()) check_samples(key, attachment);
    }
  }
  if (const Attachment& depth = rendering.attachments[kDepthAttachment]; depth.is_used()) {
    key.depth = depth_key(state.depth_stencil, depth.surface);
    if (key.depth.is_used()) check_samples(key, depth);
  }
  if (const Attachment& stencil = rendering.attachments[kStencilAttachment];
      stencil.is_used() && state.depth_stencil.stencil_test) {
    key.stencil = {stencil_key(state.depth_stencil, kFront), stencil_key(state.depth_stencil, kBack)};
    key.stencil_tiling = stencil.surface.tiling;
    check_samples(key, stencil);
  }
  return key;
}

}  // namespace scoria::raster
