// The layout of images with sparse residency. A picture is cut into pages of 64 KiB, which have Vulkan's standard
// sparse block shapes and lie in rows. ("Block" in this folder is a texel block.) Within a page the texels are laid out
// as a small ordinary surface: in rows, or tiled if multisampled. An offset is still a sum of terms in x, y and the
// slice.

#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "base/function_ref.h"
#include "format/surface.h"
#include "runtime/residency.h"

namespace scoria::format {

inline constexpr uint32_t kPageBytes = runtime::kSparseBlockBytes;

// In texel blocks.
struct PageShape {
  uint32_t width = 1;
  uint32_t height = 1;
  uint32_t slices = 1;
  Tiling tiling = Tiling::Linear;  // within the page
};

Tiling sparse_tiling(VkImageType type, uint32_t samples);

// Whether a sparse image can keep a decoded copy. Each decoded page must come from one compressed page, and a block of
// zeros, which is what an unbound page holds, must decode to zeros.
bool can_keep_decoded_pages(const Info& format, VkImageType type);
// BC1's block of zeros is opaque, so this holds for it only if the copy has alpha inverted.
constexpr bool inverts_decoded_alpha(const Info& format, Tiling tiling) {
  return is_sparse(tiling) && format.codec == Codec::Bc1Alpha;
}
inline constexpr uint32_t kDecodedAlphaBits = 0xFF000000;

// Vulkan, "Standard Sparse Image Block Shapes". A size that it lacks takes the shape of the next, and leaves part of
// each page unused.
constexpr PageShape page_shape(Tiling tiling, uint32_t block_bytes) {
  constexpr std::array<PageShape, 6> kFlat = {{{256, 256}, {256, 128}, {128, 128}, {128, 64}, {64, 64}, {64, 32}}};
  constexpr std::array<PageShape, 6> kSolid = {
      {{64, 32, 32}, {32, 32, 32}, {32, 32, 16}, {32, 16, 16}, {16, 16, 16}, {16, 16, 8}}};
  const size_t index = std::min<size_t>(std::bit_width(block_bytes - 1), kFlat.size() - 1);
  const PageShape& flat = kFlat[index];
  switch (tiling) {
    case Tiling::Sparse3D: return kSolid[index];
    case Tiling::Sparse4Samples: return {flat.width / 2, flat.height / 2, 1, Tiling::Tiled};
    case Tiling::Sparse8Samples: return {flat.width / 4, flat.height / 2, 1, Tiling::Tiled};
    default: return flat;
  }
}

constexpr bool has_standard_page_shape(uint32_t block_bytes) {
  return std::has_single_bit(block_bytes) && block_bytes <= 16;
}

// T is an unsigned C++ integer or ir::U32. A row pitch is that between rows of pages divided by a page's height, and a
// slice pitch likewise.
template <typename T>
constexpr T column_offset_bytes(const PageShape& page, uint32_t block_bytes, const T& x) {
  return (x & ~T(page.width - 1)) * T(kPageBytes / page.width) +
         column_offset_bytes<T>(page.tiling, block_bytes, x & T(page.width - 1));
}

template <typename T>
constexpr T row_offset_bytes(const PageShape& page, uint32_t block_bytes, const T& y, const T& row_pitch_bytes) {
  return (y & ~T(page.height - 1)) * row_pitch_bytes +
         row_offset_bytes<T>(page.tiling, block_bytes, y & T(page.height - 1), T(page.width * block_bytes));
}

template <typename T>
constexpr T slice_offset_bytes(const PageShape& page, const T& slice, const T& slice_pitch_bytes) {
  return (slice & ~T(page.slices - 1)) * slice_pitch_bytes + (slice & T(page.slices - 1)) * T(kPageBytes / page.slices);
}

// What a box of a sparse surface has in one page.
struct PagePart {
  Surface page;  // an ordinary surface
  Box in_page;
  Box in_surface;

  bool is_bound() const { return !runtime::is_unbound(page.data); }
};
void for_each_page(const Surface& surface, const Box& box, FunctionRef<void(const PagePart&)> visit);

}  // namespace scoria::format
