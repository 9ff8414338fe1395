#include "compiler/texture/sampling.h"

#include <algorithm>
#include <optional>

#include "compiler/texture/cube.h"
#include "compiler/texture/filter.h"
#include "compiler/texture/level_of_detail.h"
#include "compiler/texture/merge.h"
#include "compiler/texture/sampler.h"
#include "compiler/texture/swizzle.h"
#include "compiler/texture/texel_source.h"
#include "compiler/texture/ycbcr.h"

namespace scoria::texture {
namespace {

using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;
using ir::Value;

constexpr uint32_t kMipSteps = 1U << kMipFractionBits;

// Turns off the parts of the sampler that cannot apply to this image and instruction.
SamplerKey effective_key(SamplerKey key, ImageKey image_key, Dim dim, const ImageOperands& operands) {
  if (format::info_of_id(image_key.format).is_integer()) {
    key.mag_linear = key.min_linear = key.mip_linear = key.is_anisotropic = 0;
  }
  if (!image_key.has_levels) key.mip_linear = 0;
  if (dim != Dim::D2 || !operands.ddx[0].is_set() || operands.lod.is_set() || image_key.has_ycbcr) {
    key.is_anisotropic = 0;
  }
  return key;
}

class Sampling {
 public:
  Sampling(ir::Builder& builder, const ImageType& type, const Descriptors& descriptors, ImageKey image_key,
           SamplerKey sampler_key, const ImageOperands& operands)
      : builder_(builder),
        descriptors_(descriptors),
        operands_(operands),
        image_key_(image_key),
        key_(effective_key(sampler_key, image_key, type.dim, operands)),
        source_(builder, descriptors.image, image_key),
        first_level_(load_first_level(builder, descriptors.image)) {
    locate(type);
  }

  Texel sample() const {
    const bool needs_lod = image_key_.has_levels || key_.mag_linear != key_.min_linear || key_.is_anisotropic;
    const Footprint footprint = needs_lod ? find_footprint() : Footprint{};
    const LevelOfDetail lod = needs_lod ? adjusted(footprint) : LevelOfDetail{.level = 0};
    Bool is_linear = key_.mag_linear != 0;
    if (key_.mag_linear != key_.min_linear) is_linear = key_.mag_linear ? lod.limited <= 0 : lod.limited > 0;

    Texel texel;
    if (format::info_of_id(image_key_.format).needs_ycbcr_conversion()) {
      texel = sample_planes(builder_, descriptors_, image_key_, key_, point_, is_linear);
    } else {
      const Filter filter = make_filter(is_linear);
      const Levels levels = choose_levels(lod.level);
      texel = filter.finish(blend_levels(filter, levels, [&](const Level& level, bool is_smaller) {
        if (!key_.is_anisotropic) return filter.sample(level, point_);
        return sample_along(filter, level, footprint,
                            is_smaller ? count_in_smaller_level(footprint, levels) : footprint.sample_count);
      }));
    }
    if (image_key_.reads_residency) return texel;
    texel = apply_swizzle(image_key_, texel);
    return image_key_.has_ycbcr ? convert_to_rgb(image_key_, texel) : texel;
  }

  Texel gather(uint32_t component) const {
    // Gather returns the 2x2 footprint in the order (0, 1), (1, 1), (1, 0), (0, 0).
    constexpr std::array<uint32_t, 4> kCorners = {2, 3, 1, 0};
    const Filter filter = make_filter(true);
    const bool has_own_offsets = operands_.gather_offsets[0][0].is_set();
    std::array<Texel, 4> footprint;
    Texel result;
    for (uint32_t i = 0; i < result.size(); ++i) {
      SamplePoint point = point_;
      for (uint32_t axis = 0; axis < 2 && has_own_offsets; ++axis) {
        point.axes[axis].offset = operands_.gather_offsets[i][axis];
      }
      if (i == 0 || has_own_offsets) footprint = filter.footprint(first_level_, point);
      const Texel& texel = footprint[has_own_offsets ? 0 : kCorners[i]];
      result[i] = operands_.reference.is_set() ? texel[0] : apply_swizzle(image_key_, texel)[component % 4];
    }
    if (image_key_.has_min_lod) {
      const Bool is_hidden = load_member<F32>(builder_, descriptors_.image, offsetof(ImageDescriptor, min_lod)) >= 1;
      for (Value& value : result) value = ir::apply(ir::Op::Select, is_hidden, Value::constant(value.type(), 0), value);
    }
    return result;
  }

  Texel query_lod() const {
    const LevelOfDetail lod = adjusted(find_footprint());
    return {key_.mip_linear ? lod.level : nearest_level(lod.level), lod.biased, F32(0), F32(0)};
  }

 private:
  struct Levels {
    U32 first = 0;
    U32 fraction = 0;  // the weight of the next
  };

  static F32 nearest_level(const F32& level) { return ceil(level - 0.5F); }

  void locate(const ImageType& type) {
    const uint32_t coordinates = coordinate_count(type.dim);
    point_.dimensions = type.dim == Dim::Cube ? 2 : coordinates;
    for (uint32_t axis = 0; axis < point_.dimensions; ++axis) {
      const I32& offset = operands_.offset[axis];
      point_.axes[axis] = {F32(operands_.coordinates[axis]), offset.constant_bits() == 0 ? I32() : offset,
                           address_mode(key_, axis), key_.is_unnormalized != 0};
    }
    if (type.dim == Dim::Cube) locate_on_cube();
    if (type.is_arrayed && operands_.coordinates[coordinates].is_set()) {
      const uint32_t faces = type.dim == Dim::Cube ? kCubeFaces : 1;
      const F32 last = I32(max(first_level_.slices / faces, U32(1)) - 1).to<F32>();
      point_.slice = U32(ir::round_to_int(clamp(F32(operands_.coordinates[coordinates]), F32(0), last))) * faces;
    }
  }

  void locate_on_cube() {
    const auto& direction = operands_.coordinates;
    face_.emplace(Vector3{F32(direction[0]), F32(direction[1]), F32(direction[2])});
    const auto on_face = face_->coordinates();
    point_.face = face_->index();
    point_.crosses_cube_edges = !key_.has_cube_seams;
    for (uint32_t axis = 0; axis < 2; ++axis) {
      point_.axes[axis].coordinate = on_face[axis];
      if (point_.crosses_cube_edges) point_.axes[axis].mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    }
  }

  Footprint find_footprint() const {
    if (operands_.lod.is_set()) return {.lod = F32(operands_.lod)};
    if (!operands_.ddx[0].is_set()) return {.lod = 0};
    Gradients gradients{point_.dimensions, operands_.ddx, operands_.ddy};
    if (face_) {
      std::ranges::copy(face_->project_derivative(operands_.ddx), gradients.ddx.begin());
      std::ranges::copy(face_->project_derivative(operands_.ddy), gradients.ddy.begin());
    }
    if (!key_.is_anisotropic) return isotropic_footprint(gradients, first_level_);
    return anisotropic_footprint(gradients, first_level_, 1 + key_.anisotropy_steps / kAnisotropySteps);
  }

  LevelOfDetail adjusted(const Footprint& footprint) const {
    return adjust_lod(builder_, descriptors_, image_key_, operands_, footprint.lod);
  }

  Filter make_filter(const Bool& is_linear) const {
    return {builder_, source_,   descriptors_.sampler, key_, operands_.reference,
            point_,   is_linear, key_.mip_linear != 0};
  }

  Levels choose_levels(const F32& level) const {
    if (!key_.mip_linear) return {.first = U32(ir::trunc_to_int(nearest_level(level)))};
    const U32 steps(ir::round_to_int(level * kMipSteps));
    return {steps >> kMipFractionBits, steps & (kMipSteps - 1)};
  }

  // `sample_level` is given the level, and whether it is the smaller of two.
  Texel blend_levels(const Filter& filter, const Levels& levels,
                     FunctionRef<Texel(const Level&, bool)> sample_level) const {
    Texel texel = sample_level(load_level(builder_, descriptors_.image, levels.first), false);
    if (!key_.mip_linear) return texel;
    replace_when(builder_, builder_.any(levels.fraction != 0), texel, [&](std::span<Value> blended) {
      // A lane with a fraction of zero may be at the last level, so it stays where it is.
      const U32 next = levels.first + min(levels.fraction, U32(1));
      const Texel smaller = sample_level(load_level(builder_, descriptors_.image, next), true);
      std::ranges::copy(filter.blend(texel, smaller, levels.fraction), blended.begin());
    });
    return texel;
  }

  // Samples are one to two texels apart in the larger level, and so up to twice as dense as need be in the smaller.
  static F32 count_in_smaller_level(const Footprint& footprint, const Levels& levels) {
    return ceil(footprint.sample_count * fma(I32(levels.fraction).to<F32>(), F32(0.5F / kMipSteps), F32(0.5F)));
  }

  // The mean of samples spaced evenly along the footprint. The loop is uniform: lanes that are done add nothing.
  Texel sample_along(const Filter& filter, const Level& level, const Footprint& footprint, const F32& count) const {
    const F32 spacing = F32(1) / count;
    std::array<F32, 2> step;
    std::array<F32, 2> first;
    for (uint32_t axis = 0; axis < 2; ++axis) {
      step[axis] = footprint.long_axis[axis] * spacing;
      first[axis] = fma(step[axis] - footprint.long_axis[axis], F32(0.5F), point_.axes[axis].coordinate);
    }
    const ir::Var<F32> taken(builder_, 0);
    const std::array<ir::Var<F32>, 4> sums = {{{builder_, 0}, {builder_, 0}, {builder_, 0}, {builder_, 0}}};
    Texel texel;
    builder_.loop([&](ir::Label done) {
      const F32 index = taken.get();
      builder_.break_if(!builder_.any(index < count), done);
      SamplePoint point = point_;
      for (uint32_t axis = 0; axis < 2; ++axis) point.axes[axis].coordinate = fma(step[axis], index, first[axis]);
      texel = filter.sample(level, point);
      for (uint32_t c = 0; c < sums.size(); ++c) {
        sums[c].set(sums[c].get() + select(index < count, F32(texel[c]), F32(0)));
      }
      taken.set(index + 1);
    });
    for (uint32_t c = 0; c < sums.size(); ++c) {
      if (!texel[c].is_constant()) texel[c] = sums[c].get() / count;
    }
    return texel;
  }

  ir::Builder& builder_;
  const Descriptors& descriptors_;
  const ImageOperands& operands_;
  ImageKey image_key_;
  SamplerKey key_;
  TexelSource source_;
  Level first_level_;
  SamplePoint point_;
  std::optional<CubeFace> face_;
};

}  // namespace

Texel emit_sampling(ir::Builder& builder, const ImageInstruction& instruction, const Descriptors& descriptors,
                    ImageKey image_key, SamplerKey sampler_key, const ImageOperands& operands) {
  const Sampling sampling(builder, instruction.type, descriptors, image_key, sampler_key, operands);
  if (instruction.op == ImageOp::Gather) return sampling.gather(instruction.gather_component);
  return instruction.op == ImageOp::QueryLod ? sampling.query_lod() : sampling.sample();
}

}  // namespace scoria::texture
