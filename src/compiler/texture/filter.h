#pragma once

#include <array>
#include <cstdint>

#include "compiler/ir/builder.h"
#include "compiler/texture/descriptor.h"
#include "compiler/texture/texel.h"
#include "compiler/texture/texel_source.h"
#include "compiler/texture/wrap.h"

namespace scoria::texture {

// Where in a level to sample.
struct SamplePoint {
  uint32_t dimensions = 2;
  std::array<Axis, 3> axes;
  ir::U32 slice = 0;  // the layer; of a cube, its first face
  ir::U32 face = 0;
  bool crosses_cube_edges = false;
};

// Filters the texels around a point. sample() and blend() may give floats of another scale, which finish()
// corrects.
class Filter {
 public:
  // `reference` is unset unless texels are compared.
  Filter(ir::Builder& builder, const TexelSource& source, const ir::Address& sampler, SamplerKey key,
         const ir::F32& reference, const SamplePoint& point, const ir::Bool& is_linear, bool blends_levels);

  Texel sample(const Level& level, const SamplePoint& point) const;
  // `fraction` is the weight of the second, in eight bits.
  Texel blend(const Texel& first, const Texel& second, const ir::U32& fraction) const;
  Texel finish(const Texel& texel) const;

  // The four texels of a bilinear sample, row by row, needing no finish().
  std::array<Texel, 4> footprint(const Level& level, const SamplePoint& point) const;

 private:
  // How the four texels of a bilinear sample are combined.
  enum class Method : uint8_t {
    Interpolation,   // along each row, then between the rows; it suits everything
    IntegerWeights,  // see integer_filter.h
    FloatWeights,    // a weighted sum, which is the cheapest way to keep infinite texels of no weight out
  };
  struct Tap {
    TexelBits bits;
    ir::Bool is_border = false;
  };
  using Taps = std::array<AxisTaps, 3>;
  using Square = std::array<Tap, 4>;

  Texel sample_nearest(const Level& level, const SamplePoint& point) const;
  Texel sample_slice(const Level& level, const SamplePoint& point, const Taps& taps, uint32_t z) const;
  Square read_rows(const Level& level, const SamplePoint& point, const Taps& taps, uint32_t z, uint32_t rows) const;
  Square read_pairs(const Level& level, const Taps& taps, const ir::U32& slice, uint32_t rows) const;
  Square read_cube_square(const Level& level, const SamplePoint& point, const Taps& taps) const;
  Texel weigh(const Square& square, const Taps& taps, uint32_t rows) const;
  Texel weigh_floats(const Square& square, const ir::U32& x_fraction, const ir::U32& y_fraction) const;
  Texel to_float(const Texel& sum) const;
  Texel value_of(const Tap& tap, bool is_filtered) const;
  ir::Value border_channel(uint32_t channel) const;

  ir::Builder& builder_;
  const TexelSource& source_;
  ir::Address sampler_;
  SamplerKey key_;
  ir::F32 reference_;
  ir::Bool is_linear_;
  Method method_ = Method::Interpolation;
  // Zero times infinity is NaN, so a float texel of no weight must be kept out of the sum.
  bool may_be_infinite_;
  bool may_skip_second_row_;
};

}  // namespace scoria::texture
