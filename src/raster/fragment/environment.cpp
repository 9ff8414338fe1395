#include "raster/fragment/environment.h"

#include <cstddef>

#include "base/error.h"

namespace scoria::raster {

using ir::Bool;
using ir::F32;
using ir::U32;
using spirv::BuiltIn;

namespace {

template <typename T>
T bits_as(const ir::Value& value) {
  return value.type() == T::kType ? T(value) : ir::bitcast<T>(value);
}

}  // namespace

Bool any_covered(std::span<const SampleCoverage> samples) {
  Bool any = false;
  for (const SampleCoverage& sample : samples) any |= sample.covered;
  return any;
}

FragmentPoint FragmentInvocation::sample_point(const U32& sample) const {
  return {uniforms.sample_x(sample) - 0.5F, uniforms.sample_y(sample) - 0.5F};
}

FragmentPoint FragmentEnvironment::shading_point() const {
  return invocation_.key.shades_each_sample ? invocation_.sample_point(rasterised_[0].index) : FragmentPoint();
}

// The centre of a pixel that is wholly covered, and otherwise its first covered sample.
FragmentPoint FragmentEnvironment::centroid() const {
  if (rasterised_.size() == 1) return shading_point();
  Bool whole = true;
  for (const SampleCoverage& sample : rasterised_) whole &= sample.covered;
  FragmentPoint point;
  for (size_t index = rasterised_.size(); index-- > 0;) {
    const Bool take = rasterised_[index].covered & !whole;
    const FragmentPoint candidate = invocation_.sample_point(rasterised_[index].index);
    point = {select(take, candidate.x, point.x), select(take, candidate.y, point.y)};
  }
  return point;
}

F32 FragmentEnvironment::fragment_coordinate(uint32_t component) const {
  const FragmentPoint point = shading_point();
  switch (component) {
    case 0: return invocation_.lanes.centre_x_from(0.0F) + point.x;
    case 1: return invocation_.lanes.centre_y_from(0.0F) + point.y;
    case 2: return invocation_.interpolator.depth(point);
    default: return invocation_.interpolator.inverse_w(point);
  }
}

U32 FragmentEnvironment::sample_mask() const {
  U32 mask = 0;
  for (const SampleCoverage& sample : rasterised_) mask |= select(sample.covered, U32(1) << sample.index, U32(0));
  return mask;
}

FragmentPoint FragmentEnvironment::point_of_sample(const U32& sample) const {
  return invocation_.key.samples > 1 ? invocation_.sample_point(sample) : FragmentPoint();
}

F32 FragmentEnvironment::varying(const spirv::IoWord& word, uint32_t slot, const FragmentPoint& point) const {
  const Interpolator& primitive = invocation_.interpolator;
  const F32 value = primitive.varying(slot, point);
  return is_first_weight(word) ? 1.0F - value - primitive.varying(slot + 1, point) : value;
}

ir::Value FragmentEnvironment::input(const spirv::IoWord& word, const U32& vertex) {
  const Interpolator& primitive = invocation_.interpolator;
  if (const std::optional<uint32_t> slot = varying_slot_of(word)) {
    if (word.per_vertex) return primitive.vertex_word(*slot, vertex);
    // "Interpolation Decorations": with one sample, the position is that sample's, whatever the decoration.
    if (invocation_.key.moves_only_sample) return varying(word, *slot, invocation_.sample_point(0));
    const bool at_centroid = word.sample_location == spirv::SampleLocation::Centroid;
    return varying(word, *slot, at_centroid ? centroid() : shading_point());
  }
  switch (word.built_in) {
    case BuiltIn::FragCoord: return fragment_coordinate(word.component);
    case BuiltIn::PointCoord: {
      const Interpolator::Weights weights = primitive.window_weights({});
      return (word.component == 0 ? weights.second : weights.third) + 0.5F;
    }
    case BuiltIn::FrontFacing: return !primitive.has_flag(kBackFacing);
    case BuiltIn::HelperInvocation: return !alive_;
    case BuiltIn::SampleId: return rasterised_[0].index;
    case BuiltIn::SamplePosition: {
      const U32& sample = rasterised_[0].index;
      return word.component == 0 ? invocation_.uniforms.sample_x(sample) : invocation_.uniforms.sample_y(sample);
    }
    case BuiltIn::SampleMask: return word.component == 0 ? sample_mask() : U32(0);
    case BuiltIn::FullyCovered: return primitive.covers_whole_fragment();
    case BuiltIn::ShadingRate: return shading_rate();
    case BuiltIn::PrimitiveId: return primitive.primitive_id();
    case BuiltIn::Layer: return primitive.layer();
    case BuiltIn::ViewportIndex: return primitive.viewport();
    case BuiltIn::ViewIndex: return invocation_.uniforms.argument<U32>(offsetof(FragmentArguments, view));
    default: fail_invalid("a fragment shader reads a built-in of another stage");
  }
}

F32 FragmentEnvironment::interpolate(const spirv::IoWord& word, const spirv::InterpolationPoint& point) {
  const std::optional<uint32_t> slot = varying_slot_of(word);
  if (!slot) return bits_as<F32>(input(word, {}));
  FragmentPoint position;
  switch (point.kind) {
    case spirv::InterpolationPoint::Kind::Centroid: position = centroid(); break;
    case spirv::InterpolationPoint::Kind::Sample: position = point_of_sample(point.sample); break;
    case spirv::InterpolationPoint::Kind::Offset: position = {point.offset_x, point.offset_y}; break;
  }
  if (invocation_.key.moves_only_sample && point.kind != spirv::InterpolationPoint::Kind::Offset) {
    position = invocation_.sample_point(0);
  }
  return varying(word, *slot, position);
}

void FragmentEnvironment::set_output(const spirv::IoWord& word, const U32& /*vertex*/, const ir::Value& value) {
  switch (word.built_in) {
    case BuiltIn::None:
      if (word.location < kMaxColorAttachments) {
        (word.blend_index != 0 ? outputs_.second_sources : outputs_.colors)[word.location][word.component] = value;
      }
      break;
    case BuiltIn::FragDepth: outputs_.depth = bits_as<F32>(value); break;
    case BuiltIn::FragStencilRef: outputs_.stencil_reference = bits_as<U32>(value); break;
    case BuiltIn::SampleMask:
      if (word.component == 0) outputs_.sample_mask = bits_as<U32>(value);
      break;
    default: fail_invalid("a fragment shader writes a built-in of another stage");
  }
}

}  // namespace scoria::raster
