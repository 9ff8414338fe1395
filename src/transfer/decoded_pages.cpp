#include "transfer/decoded_pages.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "format/sparse.h"
#include "format/surface_bytes.h"
#include "platform/os/sparse/remapping.h"
#include "transfer/image_copy.h"

namespace scoria::transfer {
namespace {

using format::Box;
using format::kPageBytes;
using format::Surface;

// The blocks of a level in the page at that offset, if any.
Box blocks_in_page(const format::Image& image, uint32_t level, uint64_t page_offset_bytes) {
  const Surface surface = image.surface(0, level);
  const uint64_t start_bytes = image.level_offset_bytes(0, level) / kPageBytes * kPageBytes;
  if (page_offset_bytes < start_bytes) return {};
  const format::PageShape page = format::page_shape(surface.tiling, surface.format->block_bytes);
  const uint64_t layer = (page_offset_bytes - start_bytes) / surface.slice_pitch_bytes;
  const auto index = static_cast<uint32_t>((page_offset_bytes - start_bytes) % surface.slice_pitch_bytes / kPageBytes);
  const uint32_t columns = divide_up(surface.width, page.width);
  const uint32_t x = index % columns * page.width;
  const uint32_t y = index / columns * page.height;
  if (layer >= surface.slices || y >= surface.height) return {};
  return {x, y, static_cast<uint32_t>(layer), std::min(page.width, surface.width - x),
          std::min(page.height, surface.height - y)};
}

bool is_all_zeros(const std::byte* page) {
  return page[0] == std::byte{} && std::memcmp(page, page + 1, kPageBytes - 1) == 0;
}

// Blocks of zeros decode to zeros, which take no memory until they are overwritten.
void clear(const Surface& decoded, const Box& texels, bool shares_pages) {
  if (shares_pages) {
    return format::for_each_byte_run(decoded, texels,
                                     [](std::byte* first, uint64_t size_bytes) { std::memset(first, 0, size_bytes); });
  }
  format::for_each_page(decoded, texels,
                        [](const format::PagePart& part) { os::discard_private_pages(part.page.data, kPageBytes); });
}

void update_page(const format::Image& image, uint64_t offset_bytes) {
  const std::byte* page = image.surface(0, 0).data + offset_bytes;
  const bool is_blank = runtime::is_unbound(page) || is_all_zeros(page);
  for (uint32_t level = 0; level < image.shape().levels; ++level) {
    const Box blocks = blocks_in_page(image, level, offset_bytes);
    if (blocks.is_empty()) continue;
    const Surface decoded = image.surface(format::Image::kDecodedPlane, level);
    const uint32_t x = blocks.x * image.format().block_width;
    const uint32_t y = blocks.y * image.format().block_height;
    const Box texels = {x, y, blocks.slice, std::min(blocks.width * image.format().block_width, decoded.width - x),
                        std::min(blocks.height * image.format().block_height, decoded.height - y)};
    if (is_blank) {
      clear(decoded, texels, level >= image.mip_tail(format::Image::kDecodedPlane).first_level);
    } else {
      decode_box(image.surface(0, level), decoded, blocks);
    }
    format::for_each_page(decoded, texels, [&](const format::PagePart& part) {
      runtime::set_block_states(part.page.data, kPageBytes, runtime::block_state(page));
    });
  }
}

}  // namespace

void update_decoded_pages(const format::Image& image, uint64_t offset_bytes, uint64_t size_bytes) {
  for (uint64_t done = 0; done < size_bytes; done += kPageBytes) update_page(image, offset_bytes + done);
}

}  // namespace scoria::transfer
