#pragma once

#include <array>
#include <cstdint>

#include "compiler/ir/builder.h"
#include "raster/fragment/key.h"

namespace scoria::raster {

// Where each lane's texel of one attachment is.
struct TexelAddress {
  ir::Memory memory;
  ir::U32 offset;
};

// The uniform values of a fragment routine, loaded when this is constructed.
class FragmentUniforms {
 public:
  explicit FragmentUniforms(ir::Builder& builder);

  ir::Builder& builder() const { return builder_; }

  template <typename T>
  T argument(size_t offset) const {
    return builder_.load<T>(arguments_, static_cast<uint32_t>(offset));
  }
  template <typename T>
  T constant(size_t offset) const {
    return builder_.load<T>(constants_, static_cast<uint32_t>(offset));
  }
  // In pixels from the corner. The sample may vary.
  ir::F32 sample_x(const ir::U32& sample) const;
  ir::F32 sample_y(const ir::U32& sample) const;
  ir::U32 sample_count() const;

  ir::Memory records;
  ir::Memory places;
  ir::Memory masks;
  ir::Address resources;
  ir::I32 tile_x;
  ir::I32 tile_y;
  ir::Memory coordinates;  // kTileCoordinates

  struct Window {
    ir::Address data;
    ir::U64 sample_pitch_bytes;
    ir::U32 row_pitch_bytes;
  };
  std::array<Window, kAttachmentCount> windows;

 private:
  ir::Builder& builder_;
  ir::Memory arguments_;
  ir::Memory constants_;
  ir::Memory samples_;
};

// The pixels of one subgroup. Construct it where all lanes are active.
class FragmentLanes {
 public:
  FragmentLanes(const FragmentUniforms& uniforms, const FragmentKey& key, const ir::U32& subgroup);

  // The lanes as fragments of that size, in a quad that starts where this one does. They have no coverage or texels.
  FragmentLanes enlarged(const ir::U32& width_bits, const ir::U32& height_bits) const;
  // The pixels of another quad, whose first pixel in the tile is given. They have no coverage.
  FragmentLanes moved_to(const ir::U32& x, const ir::U32& y) const;

  // In the tile: the first pixel of the square or quad.
  const ir::U32& first_x() const { return first_x_; }
  const ir::U32& first_y() const { return first_y_; }
  // The first pixel of the fragment in the tile, and its size.
  ir::U32 x() const { return first_x_ + step_x_; }
  ir::U32 y() const { return first_y_ + step_y_; }
  const ir::U32& width() const { return width_; }
  const ir::U32& height() const { return height_; }
  // From a point of the framebuffer to the fragment's centre. Exact if the point is a whole number of subpixels.
  ir::F32 centre_x_from(const ir::F32& x) const { return first_x_as_float_ + (centre_x_ - x); }
  ir::F32 centre_y_from(const ir::F32& y) const { return first_y_as_float_ + (centre_y_ - y); }
  // With LaneFill::Quads.
  ir::U32 record_number() const;

  // What the rasteriser found. The sample is uniform.
  ir::Bool covers(const ir::U32& sample) const;
  // Whether the condition holds in any lane of the quad.
  ir::Bool any_in_quad(const ir::Bool& condition) const;

  TexelAddress texel(uint32_t attachment, format::Tiling tiling, uint32_t texel_bytes, const ir::U32& sample) const;

 private:
  const FragmentUniforms& uniforms_;
  const FragmentKey& key_;
  ir::U32 square_;  // its index in the list, with LaneFill::Squares
  ir::U32 place_;
  ir::U32 quad_mask_;
  ir::U32 first_x_;  // of the square or quad, in the tile
  ir::U32 first_y_;
  ir::U32 index_;  // of the lane's texel in the square or quad
  ir::U32 step_x_;
  ir::U32 step_y_;
  ir::U32 width_ = 1;
  ir::U32 height_ = 1;
  ir::F32 first_x_as_float_;
  ir::F32 first_y_as_float_;
  // In the framebuffer, if the square or quad were the tile's first. These stay the same from subgroup to subgroup.
  ir::F32 centre_x_;
  ir::F32 centre_y_;
};

}  // namespace scoria::raster
