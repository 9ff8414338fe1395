#pragma once

#include <cstddef>
#include <cstdint>

#include "format/format.h"

namespace scoria::format {

// Tiled memory is a row of strips, each four blocks high. A strip is a run of columns two blocks wide:
//
//    0  1 |  8  9 | 16 17
//    2  3 | 10 11 | 18 19
//    4  5 | 12 13 | 20 21
//    6  7 | 14 15 | 22 23
//
// So an aligned 2x2 quad is four adjacent blocks in lane order, an aligned 4x4 square is sixteen (one cache line of
// 32-bit texels), and an offset is still a cheap term in x plus a cheap term in y.
// Only blocks of 1, 2, 4, 8, 12 or 16 bytes are tiled, and multisampled images always are.
// The rest are for images with sparse residency: see sparse.h.
enum class Tiling : uint8_t { Linear, Tiled, Sparse2D, Sparse3D, Sparse4Samples, Sparse8Samples };

constexpr bool is_sparse(Tiling tiling) { return tiling > Tiling::Tiled; }

inline constexpr uint32_t kTileSize = 4;

// T is an unsigned C++ integer or ir::U32. Coordinates count blocks, and the tiling is not sparse.
template <typename T>
constexpr T column_offset_bytes(Tiling tiling, uint32_t block_bytes, const T& x) {
  if (tiling == Tiling::Linear) return x * T(block_bytes);
  return (x & ~T(1)) * T(kTileSize * block_bytes) + (x & T(1)) * T(block_bytes);
}

template <typename T>
constexpr T row_offset_bytes(Tiling tiling, uint32_t block_bytes, const T& y, const T& row_pitch_bytes) {
  if (tiling == Tiling::Linear) return y * row_pitch_bytes;
  return (y & ~T(kTileSize - 1)) * row_pitch_bytes + (y & T(kTileSize - 1)) * T(2 * block_bytes);
}

// The memory of one plane at one mip level. A slice is an array layer or a depth slice. Each sample is a picture of its
// own, laid out like a single-sampled one. Pictures that are tiled or can be attachments are padded to whole 4x4
// squares, and no offset within a surface needs more than 32 bits.
struct Surface {
  std::byte* data = nullptr;
  const Info* format = nullptr;  // never Planar
  uint32_t width = 0;            // in blocks
  uint32_t height = 0;
  uint32_t slices = 0;
  uint32_t samples = 1;
  uint32_t row_pitch_bytes = 0;  // a quarter of a strip, when tiled
  Tiling tiling = Tiling::Linear;
  uint64_t sample_pitch_bytes = 0;
  uint64_t slice_pitch_bytes = 0;

  // Not for Sparse3D.
  std::byte* picture(uint32_t slice, uint32_t sample = 0) const {
    return data + slice * slice_pitch_bytes + sample * sample_pitch_bytes;
  }
  std::byte* block(uint32_t x, uint32_t y, uint32_t slice = 0, uint32_t sample = 0) const {
    if (is_sparse(tiling)) [[unlikely]] {
      return sparse_block(x, y, slice, sample);
    }
    return picture(slice, sample) + row_offset_bytes<size_t>(tiling, format->block_bytes, y, row_pitch_bytes) +
           column_offset_bytes<size_t>(tiling, format->block_bytes, x);
  }
  std::byte* sparse_block(uint32_t x, uint32_t y, uint32_t slice, uint32_t sample) const;
};

// Blocks of a surface.
struct Box {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t slice = 0;
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t slices = 1;

  bool is_empty() const { return width == 0 || height == 0 || slices == 0; }
};

}  // namespace scoria::format
