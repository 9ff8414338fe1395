#include "format/surface_bytes.h"

#include <algorithm>

#include "base/bits.h"
#include "format/sparse.h"

namespace scoria::format {
namespace {

// One sample of one slice.
void visit_tiled_picture(const Surface& surface, const Box& box, uint32_t slice, uint32_t sample,
                         ByteRunVisitor visit) {
  const uint32_t block_bytes = surface.format->block_bytes;
  const uint32_t right = box.x + box.width;
  const uint32_t bottom = box.y + box.height;
  for (uint32_t y = box.y; y < bottom; ++y) {
    // The whole columns of a whole strip are one run.
    const uint32_t strip = y - y % kTileSize;
    const bool is_whole_strip = strip >= box.y && strip + kTileSize <= bottom;
    for (uint32_t x = box.x; x < right;) {
      const uint32_t in_columns = x % 2 == 0 && is_whole_strip ? (right - x) / 2 * 2 : 0;
      if (in_columns == 0) visit(surface.block(x, y, slice, sample), block_bytes);
      if (in_columns != 0 && y == strip)
        visit(surface.block(x, y, slice, sample), uint64_t{in_columns} * kTileSize * block_bytes);
      x += std::max(in_columns, 1U);
    }
  }
}

void for_each_ordinary_run(const Surface& surface, const Box& box, ByteRunVisitor visit) {
  const uint64_t row_bytes = uint64_t{box.width} * surface.format->block_bytes;
  const bool has_whole_rows = surface.tiling == Tiling::Linear && row_bytes == surface.row_pitch_bytes;
  for (uint32_t slice = box.slice; slice < box.slice + box.slices; ++slice) {
    for (uint32_t sample = 0; sample < surface.samples; ++sample) {
      if (surface.tiling == Tiling::Tiled) {
        visit_tiled_picture(surface, box, slice, sample, visit);
        continue;
      }
      if (has_whole_rows) {
        visit(surface.block(box.x, box.y, slice, sample), row_bytes * box.height);
        continue;
      }
      for (uint32_t y = box.y; y < box.y + box.height; ++y) visit(surface.block(box.x, y, slice, sample), row_bytes);
    }
  }
}

bool has_plane(const Image& image, VkImageAspectFlags aspects, uint32_t plane) {
  bool is_named = (aspects & VK_IMAGE_ASPECT_COLOR_BIT) != 0;
  for_each_bit(aspects, [&](uint32_t bit) { is_named |= plane_of(image.format(), 1U << bit) == plane; });
  return is_named;
}

}  // namespace

void for_each_byte_run(const Surface& surface, const Box& box, ByteRunVisitor visit) {
  if (box.is_empty()) return;
  if (is_sparse(surface.tiling)) {
    return for_each_page(surface, box,
                         [&](const PagePart& part) { for_each_ordinary_run(part.page, part.in_page, visit); });
  }
  for_each_ordinary_run(surface, box, visit);
}

void for_each_byte_run(const Image& image, const VkImageSubresourceRange& range, bool layers_are_slices,
                       ByteRunVisitor visit) {
  const bool has_all_slices = image.shape().type == VK_IMAGE_TYPE_3D && !layers_are_slices;
  for (uint32_t plane = 0; plane < image.plane_count(); ++plane) {
    if (!has_plane(image, range.aspectMask, plane)) continue;
    for (uint32_t level = range.baseMipLevel; level < range.baseMipLevel + range.levelCount; ++level) {
      const Surface surface = image.surface(plane, level);
      const uint32_t first = has_all_slices ? 0 : std::min(range.baseArrayLayer, surface.slices);
      const uint32_t count = has_all_slices ? surface.slices : std::min(range.layerCount, surface.slices - first);
      if (is_sparse(surface.tiling)) {
        for_each_byte_run(surface, {0, 0, first, surface.width, surface.height, count}, visit);
      } else {
        visit(surface.picture(first), count * surface.slice_pitch_bytes);
      }
    }
  }
}

}  // namespace scoria::format
