#pragma once

#include <array>
#include <cstdint>

#include "compiler/ir/builder.h"
#include "compiler/texture/image_access.h"
#include "compiler/texture/texel_source.h"

namespace scoria::texture {

// How far normalised coordinates move from one pixel to the next.
struct Gradients {
  uint32_t dimensions = 2;
  std::array<ir::F32, 3> ddx;
  std::array<ir::F32, 3> ddy;
};

struct Footprint {
  ir::F32 lod;  // before any bias or limit
  // When anisotropic: how many samples to spread along the longer gradient, and that gradient.
  ir::F32 sample_count;
  std::array<ir::F32, 2> long_axis;
};

Footprint isotropic_footprint(const Gradients& gradients, const Level& first_level);
Footprint anisotropic_footprint(const Gradients& gradients, const Level& first_level, const ir::F32& max_anisotropy);

struct LevelOfDetail {
  ir::F32 biased;
  ir::F32 limited;  // by the sampler and the instruction; above zero is minification
  ir::F32 level;    // limited by the view too
};

LevelOfDetail adjust_lod(ir::Builder& builder, const Descriptors& descriptors, ImageKey image_key,
                         const ImageOperands& operands, const ir::F32& lod);

}  // namespace scoria::texture
