#include "compiler/texture/level_of_detail.h"

namespace scoria::texture {
namespace {

using ir::F32;
using ir::I32;
using ir::U32;

// log2(sqrt(square)), within 1/2000 and exact for powers of two. Finite for any argument.
F32 log2_of_root(const F32& square) {
  constexpr uint32_t kMantissaBits = 23;
  constexpr float kUnit = 0x1p-23F;
  constexpr int32_t kOne = 127 << kMantissaBits;
  // Read as an integer, a float's bits are a scaled log2 that is exact at powers of two and linear in between. A cubic
  // in the mantissa corrects the rest.
  const I32 bits = ir::bitcast<I32>(square) - kOne;
  const F32 mantissa = (bits & ((1 << kMantissaBits) - 1)).to<F32>() * kUnit;
  const F32 correction = fma(-mantissa, mantissa, mantissa) * fma(mantissa, F32(-0.0796F), F32(0.21143F));
  return fma(bits.to<F32>(), F32(kUnit / 2), correction);
}

F32 squared_texels(const std::array<F32, 3>& gradient, uint32_t dimensions, const Level& level) {
  F32 sum;
  for (uint32_t axis = 0; axis < dimensions; ++axis) {
    const F32 texels = gradient[axis] * I32(level.size(axis)).to<F32>();
    sum = axis == 0 ? texels * texels : fma(texels, texels, sum);
  }
  return sum;
}

}  // namespace

Footprint isotropic_footprint(const Gradients& gradients, const Level& first_level) {
  return {.lod = log2_of_root(max(squared_texels(gradients.ddx, gradients.dimensions, first_level),
                                  squared_texels(gradients.ddy, gradients.dimensions, first_level)))};
}

Footprint anisotropic_footprint(const Gradients& gradients, const Level& first_level, const F32& max_anisotropy) {
  // A footprint this close to a whole ratio is not worth another sample.
  constexpr float kSlack = 1.0F / 16;
  const F32 across = squared_texels(gradients.ddx, gradients.dimensions, first_level);
  const F32 down = squared_texels(gradients.ddy, gradients.dimensions, first_level);
  const F32 longer = max(across, down);
  // Samples less than a texel apart would add nothing.
  const F32 shorter = max(min(across, down), F32(1));
  const F32 squared_ratio = clamp(longer / shorter, F32(1), max_anisotropy * max_anisotropy);
  const ir::Bool is_wide = across > down;
  return {
      .lod = log2_of_root(longer / squared_ratio),
      .sample_count = ceil(sqrt(squared_ratio) - kSlack),
      .long_axis = {select(is_wide, gradients.ddx[0], gradients.ddy[0]),
                    select(is_wide, gradients.ddx[1], gradients.ddy[1])},
  };
}

LevelOfDetail adjust_lod(ir::Builder& builder, const Descriptors& descriptors, ImageKey image_key,
                         const ImageOperands& operands, const F32& lod) {
  const auto sampler = [&](size_t offset) { return load_member<F32>(builder, descriptors.sampler, offset); };
  F32 bias = sampler(offsetof(SamplerDescriptor, lod_bias));
  if (operands.bias.is_set()) bias = clamp(bias + operands.bias, F32(-kMaxLodBias), F32(kMaxLodBias));
  F32 lowest = sampler(offsetof(SamplerDescriptor, min_lod));
  if (operands.min_lod.is_set()) lowest = max(operands.min_lod, lowest);
  const F32 highest = sampler(offsetof(SamplerDescriptor, max_lod));

  LevelOfDetail result{.biased = lod + bias};
  result.limited = clamp(result.biased, lowest, highest);
  result.level = 0;
  if (image_key.has_levels) {
    const I32 count = load_member<I32>(builder, descriptors.image, offsetof(ImageDescriptor, level_count));
    const F32 first = image_key.has_min_lod
                          ? load_member<F32>(builder, descriptors.image, offsetof(ImageDescriptor, min_lod))
                          : F32(0);
    // The limits are mostly uniform, so one clamp of the limits saves one of the varying level.
    const auto in_view = [&](const F32& level) { return clamp(level, first, (count - 1).to<F32>()); };
    result.level = clamp(result.biased, in_view(lowest), in_view(highest));
  }
  return result;
}

}  // namespace scoria::texture
