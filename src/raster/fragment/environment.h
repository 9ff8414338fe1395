#pragma once

#include <array>
#include <span>

#include "compiler/spirv/environment.h"
#include "compiler/texture/texel.h"
#include "raster/fragment/interpolator.h"

namespace scoria::raster {

struct SampleCoverage {
  ir::U32 index;  // uniform
  ir::Bool covered;
};

ir::Bool any_covered(std::span<const SampleCoverage> samples);

// What a shader did not write is not set.
struct FragmentOutputs {
  std::array<texture::Texel, kMaxColorAttachments> colors;  // by location
  std::array<texture::Texel, kMaxColorAttachments> second_sources;
  ir::F32 depth;
  ir::U32 stencil_reference;
  ir::U32 sample_mask;
  ir::Bool discarded;
  std::array<texture::TexelBits, kMaxColorAttachments> encoded;  // by attachment, where encode_colors() has been ahead
};

// One invocation in each lane: for all samples of its pixel or, with sample shading, for one.
struct FragmentInvocation {
  const FragmentUniforms& uniforms;
  const FragmentKey& key;
  const FragmentLanes& lanes;
  const Interpolator& interpolator;

  FragmentPoint sample_point(const ir::U32& sample) const;
};

// Gives a fragment shader its inputs, and collects its outputs.
class FragmentEnvironment : public spirv::Environment {
 public:
  // `rasterised` is the coverage that the shader sees; lanes that are not `alive` are helpers.
  FragmentEnvironment(const FragmentInvocation& invocation, std::span<const SampleCoverage> rasterised,
                      const ir::Bool& alive)
      : invocation_(invocation), rasterised_(rasterised), alive_(alive) {}

  const FragmentOutputs& outputs() const { return outputs_; }

  ir::Address resources() override { return invocation_.uniforms.resources; }
  ir::Value input(const spirv::IoWord& word, const ir::U32& vertex) override;
  void set_output(const spirv::IoWord& word, const ir::U32& vertex, const ir::Value& value) override;
  void set_discarded(const ir::Bool& discarded) override { outputs_.discarded = discarded; }
  ir::F32 interpolate(const spirv::IoWord& word, const spirv::InterpolationPoint& point) override;

 protected:
  // These are for a fragment of one pixel.
  virtual FragmentPoint centroid() const;
  virtual FragmentPoint point_of_sample(const ir::U32& sample) const;
  virtual ir::U32 sample_mask() const;
  virtual ir::U32 shading_rate() const { return 0; }

  const FragmentInvocation& invocation_;

 private:
  FragmentPoint shading_point() const;
  ir::F32 fragment_coordinate(uint32_t component) const;
  ir::F32 varying(const spirv::IoWord& word, uint32_t slot, const FragmentPoint& point) const;

  std::span<const SampleCoverage> rasterised_;
  ir::Bool alive_;
  FragmentOutputs outputs_;
};

}  // namespace scoria::raster
