#include "format/sparse.h"

#include <algorithm>

#include "base/bits.h"

namespace scoria::format {
namespace {

// Cuts a run of coordinates at the multiples of `step`.
template <typename Visit>
void for_each_span(uint32_t first, uint32_t count, uint32_t step, const Visit& visit) {
  for (const uint32_t end = first + count; first < end;) {
    const uint32_t next = std::min(align_up(first + 1, step), end);
    visit(first, next - first);
    first = next;
  }
}

}  // namespace

bool can_keep_decoded_pages(const Info& format, VkImageType type) {
  return type == VK_IMAGE_TYPE_2D && format.codec >= Codec::Bc1 && format.codec <= Codec::Bc7;
}

Tiling sparse_tiling(VkImageType type, uint32_t samples) {
  if (samples > 1) return samples == 4 ? Tiling::Sparse4Samples : Tiling::Sparse8Samples;
  return type == VK_IMAGE_TYPE_3D ? Tiling::Sparse3D : Tiling::Sparse2D;
}

std::byte* Surface::sparse_block(uint32_t x, uint32_t y, uint32_t slice, uint32_t sample) const {
  const PageShape page = page_shape(tiling, format->block_bytes);
  return data + slice_offset_bytes<size_t>(page, slice, slice_pitch_bytes) + sample * sample_pitch_bytes +
         row_offset_bytes<size_t>(page, format->block_bytes, y, row_pitch_bytes) +
         column_offset_bytes<size_t>(page, format->block_bytes, x);
}

void for_each_page(const Surface& surface, const Box& box, FunctionRef<void(const PagePart&)> visit) {
  const PageShape shape = page_shape(surface.tiling, surface.format->block_bytes);
  Surface page = surface;
  page.width = shape.width;
  page.height = shape.height;
  page.slices = shape.slices;
  page.tiling = shape.tiling;
  page.row_pitch_bytes = shape.width * surface.format->block_bytes;
  page.slice_pitch_bytes = kPageBytes / shape.slices;
  for_each_span(box.slice, box.slices, shape.slices, [&](uint32_t slice, uint32_t slices) {
    for_each_span(box.y, box.height, shape.height, [&](uint32_t y, uint32_t height) {
      for_each_span(box.x, box.width, shape.width, [&](uint32_t x, uint32_t width) {
        const Box inside = {x % shape.width, y % shape.height, slice % shape.slices, width, height, slices};
        page.data = surface.block(x - inside.x, y - inside.y, slice - inside.slice);
        visit({page, inside, {x, y, slice, width, height, slices}});
      });
    });
  });
}

}  // namespace scoria::format
