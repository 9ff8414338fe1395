#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "compiler/routine/routine.h"
#include "compiler/texture/descriptor.h"
#include "format/surface.h"
#include "transfer/blit.h"

namespace scoria::transfer {

// As ImageKey::is_opaque and has_inverted_alpha.
enum class SourceAlpha : uint8_t { Stored, Opaque, Inverted };

struct BlitKey {
  format::Id source_format = 0;
  format::Id target_format = 0;
  format::Tiling source_tiling = format::Tiling::Linear;
  SourceAlpha source_alpha = SourceAlpha::Stored;
  bool source_is_3d = false;
  format::Tiling target_tiling = format::Tiling::Linear;  // not sparse
  bool is_linear = false;
  bool halves = false;  // texel (x, y) is the mean of the quad at (2x, 2y)
};

// One call writes the box in one slice.
struct BlitArguments {
  texture::ImageDescriptor source;
  texture::SamplerDescriptor sampler;
  std::byte* target = nullptr;
  uint32_t row_pitch_bytes = 0;
  format::Box box;
  std::array<BlitAxis, 2> axes;
  float source_depth = 0;  // slice k has its middle at k + 0.5
};

const routine::Routine& find_blit_kernel(const BlitKey& key);

}  // namespace scoria::transfer
