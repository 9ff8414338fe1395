#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "compiler/ir/builder.h"
#include "compiler/texture/descriptor.h"
#include "compiler/texture/texel.h"
#include "format/sparse.h"

namespace scoria::texture {

// A member of a descriptor, or of anything else that stays the same while a routine runs.
template <typename T>
T load_member(ir::Builder& builder, const ir::Address& structure, size_t offset_bytes) {
  return builder.load<T>(ir::Memory::constant(structure), ir::U32(offset_bytes));
}

// For addresses that are inside the image whatever a lane's coordinates are, as wrapping and clamping make them.
inline constexpr uint8_t kInsideImage = ir::kConstant | ir::kReadableInAllLanes;

// A LevelDescriptor, for each lane.
struct Level {
  ir::U32 width;
  ir::U32 height;
  ir::U32 row_pitch_bytes;
  ir::U32 offset_bytes;
  ir::U32 slices;
  ir::U32 slice_pitch_bytes;
  ir::U32 sample_pitch_bytes;
  ir::U32 samples;

  const ir::U32& size(uint32_t axis) const { return axis == 0 ? width : axis == 1 ? height : slices; }
};

Level load_first_level(ir::Builder& builder, const ir::Address& image);
// The index must be below the view's level count, in inactive lanes too.
Level load_level(ir::Builder& builder, const ir::Address& image, const ir::U32& index);
// The address of the view's ViewTables, plus an offset.
ir::Address table_address(ir::Builder& builder, const ir::Address& image, size_t offset_bytes);

struct TexelAddress {
  ir::U32 offset_bytes;
  ir::U32 index_in_block;  // row by row
};

// Finds and reads the texels of one plane.
class TexelSource {
 public:
  TexelSource(ir::Builder& builder, const ir::Address& image, ImageKey key);
  // A plane of an image with that key. If `stored` is part of a wider block, `parts` says how many such make one.
  TexelSource(ir::Builder& builder, const format::Info& stored, ImageKey key, const ir::Address& base,
              uint32_t parts = 1);

  // The format of the bits that are read, which is never compressed.
  const format::Info& format() const;
  // That of the view's format, which limits a border colour.
  format::Numeric numeric() const { return key_.is_unorm_in_floats ? format::Numeric::Unorm : format().numeric; }
  const ir::Address& base() const { return base_; }
  bool reads_residency() const { return key_.reads_residency != 0; }
  bool is_sparse() const { return format::is_sparse(key_.tiling()); }

  TexelAddress address(const Level& level, const ir::U32& x, const ir::U32& y, const ir::U32& slice) const;
  TexelBits read(const TexelAddress& address, uint8_t flags = ir::kConstant) const;

  // A texel and the one after it in memory, in one load. That is its right neighbour, except at the end of a row
  // or of a sparse page. The address must be kInsideImage.
  bool can_read_pairs() const;
  std::array<TexelBits, 2> read_pair(const TexelAddress& address) const;
  ir::Bool is_last_in_page(const ir::U32& x) const;
  // Only if it is sparse and can read pairs. The second is the way to the next row, which is quicker to find.
  ir::U32 sparse_row_offset(const Level& level, const ir::U32& y) const;
  ir::U32 sparse_step_down(const Level& level, const ir::U32& y) const;

 private:
  TexelBits restore_alpha(TexelBits bits) const;
  TexelBits read_compressed(const TexelAddress& address) const;

  ir::Builder& builder_;
  format::Info stored_;
  ImageKey key_;
  format::PageShape page_;  // if it is sparse
  ir::Address base_;
  ir::Address image_;
};

// The runtime::HostFunction behind reads of compressed blocks.
uint64_t decode_texels(uint64_t format_id, uint64_t base, uint64_t requests, uint64_t lane_mask) noexcept;

}  // namespace scoria::texture
