#include "compiler/texture/ycbcr.h"

#include "compiler/texture/swizzle.h"
#include "compiler/texture/view.h"

namespace scoria::texture {
namespace {

using ir::F32;
using ir::I32;
using ir::U32;

constexpr uint32_t kCr = 0;
constexpr uint32_t kLuma = 1;
constexpr uint32_t kCb = 2;

// An interleaved block reads as one texel of chroma, and as two of luma.
format::Info interleaved_part(format::Info format, bool is_chroma) {
  format.kind = format::Kind::Plain;
  format.block_width = 1;
  if (is_chroma) {
    format.channels[kLuma] = {};
  } else {
    format.block_bytes /= 2;
    format.channels = {format.channels[kLuma]};
  }
  return format;
}

class PlaneSampler {
 public:
  PlaneSampler(ir::Builder& builder, const Descriptors& descriptors, ImageKey image_key, SamplerKey key)
      : builder_(builder), descriptors_(descriptors), image_key_(image_key), key_(key) {}

  Texel sample(uint32_t plane, const format::Info& format, Level level, const SamplePoint& point,
               const ir::Bool& is_linear, uint32_t texels_in_block = 1) const {
    const size_t entry = offsetof(ViewTables, planes) + plane * sizeof(PlaneDescriptor);
    const ir::Memory table{table_address(builder_, descriptors_.image, entry), ir::kConstant};
    level.row_pitch_bytes = builder_.load<U32>(table, offsetof(PlaneDescriptor, row_pitch_bytes));
    level.slice_pitch_bytes = builder_.load<U32>(table, offsetof(PlaneDescriptor, slice_pitch_bytes));
    const TexelSource source(builder_, format, image_key_,
                             builder_.load<ir::Address>(table, offsetof(PlaneDescriptor, base)), texels_in_block);
    const Filter filter(builder_, source, descriptors_.sampler, key_, {}, point, is_linear, false);
    return filter.finish(filter.sample(level, point));
  }

 private:
  ir::Builder& builder_;
  const Descriptors& descriptors_;
  ImageKey image_key_;
  SamplerKey key_;
};

void subsample(Axis& axis, U32& size, bool is_midpoint) {
  if (!is_midpoint) axis.coordinate += F32(0.5F) / I32(size).to<F32>();
  size = max(size >> 1, U32(1));
}

// The weights of red and blue in luma.
struct Weights {
  float red;
  float blue;
};

Weights weights_of(VkSamplerYcbcrModelConversion model) {
  if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601) return {0.299F, 0.114F};
  if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709) return {0.2126F, 0.0722F};
  return {0.2627F, 0.0593F};
}

F32 expand_range(ImageKey key, uint32_t component, const F32& value) {
  const int source = swizzle_source(key, component);
  const uint32_t stored_bits = source < 0 ? 0 : format::info_of_id(key.format).channels[source].bits;
  const auto levels = static_cast<double>(uint64_t{1} << (stored_bits == 0 ? 8 : stored_bits % 64));
  if (!key.ycbcr_narrow_range) return component == kLuma ? value : value - levels / 2 / (levels - 1);
  // In eight bits, luma runs from 16 to 235 and chroma from 16 to 240.
  const double zero = component == kLuma ? 16 : 128;
  const double span = component == kLuma ? 219 : 224;
  return fma(value, F32((levels - 1) / (span * levels / 256)), F32(-zero / span));
}

}  // namespace

Texel sample_planes(ir::Builder& builder, const Descriptors& descriptors, ImageKey image_key, SamplerKey sampler_key,
                    const SamplePoint& point, const ir::Bool& is_linear) {
  const format::Info& whole = format::info_of_id(image_key.format);
  const PlaneSampler planes(builder, descriptors, image_key, sampler_key);
  const Level level = load_first_level(builder, descriptors.image);

  Level chroma_level = level;
  SamplePoint chroma_point = point;
  const ir::Bool chroma_is_linear = whole.chroma_shift_x != 0 ? ir::Bool(image_key.chroma_linear != 0) : is_linear;
  // The nearest chroma sample may be chosen as if it were at the midpoint.
  const bool is_nearest = !image_key.chroma_linear;
  if (whole.chroma_shift_x != 0) {
    subsample(chroma_point.axes[0], chroma_level.width, image_key.chroma_midpoint_x || is_nearest);
  }
  if (whole.chroma_shift_y != 0) {
    subsample(chroma_point.axes[1], chroma_level.height, image_key.chroma_midpoint_y || is_nearest);
  }
  const auto sample_chroma = [&](uint32_t plane, const format::Info& format) {
    return planes.sample(plane, format, chroma_level, chroma_point, chroma_is_linear);
  };

  if (whole.kind == format::Kind::Interleaved422) {
    Texel texel = sample_chroma(0, interleaved_part(whole, true));
    texel[kLuma] = planes.sample(0, interleaved_part(whole, false), level, point, is_linear, 2)[0];
    return texel;
  }
  Texel texel = absent_texel(ir::Type::F32);
  texel[kLuma] = planes.sample(0, format::info(whole.planes[0]), level, point, is_linear)[0];
  const Texel second = sample_chroma(1, format::info(whole.planes[1]));
  texel[kCb] = second[0];
  texel[kCr] = whole.plane_count == 2 ? second[1] : sample_chroma(2, format::info(whole.planes[2]))[0];
  return texel;
}

Texel convert_to_rgb(ImageKey key, const Texel& texel) {
  const auto model = static_cast<VkSamplerYcbcrModelConversion>(key.ycbcr_model);
  if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return texel;
  const F32 cr = expand_range(key, kCr, F32(texel[kCr]));
  const F32 luma = expand_range(key, kLuma, F32(texel[kLuma]));
  const F32 cb = expand_range(key, kCb, F32(texel[kCb]));
  if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY) return {cr, luma, cb, texel[3]};

  const Weights weights = weights_of(model);
  const float green_weight = 1 - weights.red - weights.blue;
  const float red_span = 2 * (1 - weights.red);
  const float blue_span = 2 * (1 - weights.blue);
  const F32 green = fma(cr, F32(-weights.red * red_span / green_weight),
                        fma(cb, F32(-weights.blue * blue_span / green_weight), luma));
  return {fma(cr, F32(red_span), luma), green, fma(cb, F32(blue_span), luma), texel[3]};
}

}  // namespace scoria::texture
