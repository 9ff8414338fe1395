#include "raster/fragment/color_output.h"

#include <cstddef>

#include "raster/fragment/blend.h"

namespace scoria::raster {
namespace {

using ir::F32;
using ir::U32;
using texture::Texel;
using texture::TexelBits;

// Gives a value to what the shader left undefined, by not writing it or by writing another type.
Texel complete(const Texel& output, const format::Info& format) {
  const ir::Type type = format.is_integer() ? ir::Type::I32 : ir::Type::F32;
  Texel texel;
  for (uint32_t channel = 0; channel < texel.size(); ++channel) {
    if (!output[channel].is_set()) {
      const int32_t fallback = channel == kAlpha ? 1 : 0;
      texel[channel] = format.is_integer() ? ir::Value(U32(fallback)) : ir::Value(F32(fallback));
    } else {
      texel[channel] =
          output[channel].type() == type ? output[channel] : ir::convert(ir::Op::Bitcast, type, output[channel]);
    }
  }
  return texel;
}

Color color_of(const Texel& texel) { return {F32(texel[0]), F32(texel[1]), F32(texel[2]), F32(texel[3])}; }

Texel texel_of(const Color& color) { return {color[0], color[1], color[2], color[3]}; }

Color clamp_to_format(Color color, const format::Info& format) {
  if (format.is_float()) return color;
  const F32 lowest = format.numeric == format::Numeric::Snorm ? -1.0F : 0.0F;
  for (F32& channel : color) channel = clamp(channel, lowest, F32(1.0F));
  return color;
}

// The four bits of a VkLogicOp say which pairs of a source and a destination bit give 1.
U32 apply_logic_op(uint8_t op, const U32& source, const U32& destination) {
  U32 result = 0;
  if ((op & VK_LOGIC_OP_AND) != 0) result |= source & destination;
  if ((op & VK_LOGIC_OP_AND_REVERSE) != 0) result |= source & ~destination;
  if ((op & VK_LOGIC_OP_AND_INVERTED) != 0) result |= ~source & destination;
  if ((op & VK_LOGIC_OP_NOR) != 0) result |= ~(source | destination);
  return result;
}

class ColorWriter {
 public:
  ColorWriter(const FragmentUniforms& uniforms, const ColorKey& key, const FragmentOutputs& outputs,
              const TexelBits& encoded)
      : key_(key), format_(format::info_of_id(key.format)) {
    const Texel source = complete(outputs.colors[key.location], format_);
    if (!key.blend.is_enabled()) {
      source_bits_ = encoded[0].is_set() ? encoded : texture::encode(format_, source);
      return;
    }
    for (uint32_t channel = 0; channel < 4; ++channel) {
      inputs_.constant[channel] =
          uniforms.constant<F32>(offsetof(FragmentConstants, blend_constants) + channel * sizeof(float));
    }
    inputs_.is_snorm = format_.numeric == format::Numeric::Snorm;
    inputs_.constant = clamp_to_format(inputs_.constant, format_);
    inputs_.source = clamp_to_format(color_of(source), format_);
    inputs_.second_source = clamp_to_format(color_of(complete(outputs.second_sources[key.location], format_)), format_);
  }

  void write(ir::Builder& builder, const TexelAddress& address, const ir::Bool& covered) const {
    TexelBits bits = source_bits_;
    if (key_.reads_destination()) bits = combine(texture::load_bits(builder, format_, address.memory, address.offset));
    builder.when(covered, [&] { texture::store_bits(builder, format_, address.memory, address.offset, bits); });
  }

 private:
  TexelBits combine(const TexelBits& old) const {
    TexelBits bits = key_.blend.is_enabled() ? blended(old) : source_bits_;
    if (key_.logic_op != VK_LOGIC_OP_COPY) {
      for (uint32_t word = 0; word < texture::word_count(format_); ++word) {
        bits[word] = apply_logic_op(key_.logic_op, bits[word], old[word]);
      }
    }
    return key_.write_mask == 0xF ? bits : texture::merge_channels(format_, key_.write_mask, bits, old);
  }

  TexelBits blended(const TexelBits& old) const {
    if (can_blend_8bit(key_.blend, format_)) return {blend_8bit(key_.blend, format_, inputs_, old[0])};
    BlendInputs inputs = inputs_;
    // Advanced operations divide by the destination and compare it, so they get the finer sRGB curve.
    const auto decode = key_.blend.advanced_op != 0 ? texture::decode : texture::decode_for_filtering;
    inputs.destination = color_of(decode(format_, old));
    const Color color = key_.blend.advanced_op != 0
                            ? blend_advanced(key_.blend, format_, inputs.source, inputs.destination)
                            : blend(key_.blend, inputs);
    if (key_.blend.advanced_op == 0 && format_.numeric == format::Numeric::Unorm) {
      return texture::encode_unclamped(format_, texel_of(clamp_blended(key_.blend, color)));
    }
    return texture::encode(format_, texel_of(color));
  }

  const ColorKey& key_;
  const format::Info& format_;
  TexelBits source_bits_;  // without blending
  BlendInputs inputs_;     // with it
};

}  // namespace

void encode_colors(const FragmentKey& key, FragmentOutputs& outputs) {
  // These change alpha later.
  if (key.alpha_to_one || key.smooth_lines) return;
  for (uint32_t attachment = 0; attachment < kMaxColorAttachments; ++attachment) {
    const ColorKey& color = key.colors[attachment];
    if (!color.is_written() || color.blend.is_enabled()) continue;
    const format::Info& format = format::info_of_id(color.format);
    outputs.encoded[attachment] = texture::encode(format, complete(outputs.colors[color.location], format));
  }
}

void emit_color_output(const FragmentInvocation& invocation, uint32_t attachment,
                       std::span<const SampleCoverage> samples, const FragmentOutputs& outputs) {
  const ColorKey& key = invocation.key.colors[attachment];
  const ColorWriter writer(invocation.uniforms, key, outputs, outputs.encoded[attachment]);
  const uint32_t texel_bytes = format::info_of_id(key.format).block_bytes;
  for (const SampleCoverage& sample : samples) {
    writer.write(invocation.uniforms.builder(),
                 invocation.lanes.texel(attachment, key.tiling, texel_bytes, sample.index), sample.covered);
  }
}

}  // namespace scoria::raster
