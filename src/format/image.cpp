#include "format/image.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "format/sparse.h"

namespace scoria::format {
namespace {

// A sampler reads neighbouring texels in one access, and may pass the last one by this much.
constexpr uint32_t kOverreadBytes = 16;

// Rows or strips a multiple of this apart would compete for a few sets of the first-level cache.
constexpr uint32_t kAliasingPitchBytes = 1024;

uint32_t row_pitch_bytes(const ImageShape& shape, uint32_t width, uint32_t block_bytes) {
  const uint32_t pitch = align_up(width, kTileSize) * block_bytes;
  const uint32_t rows = shape.tiling == Tiling::Tiled ? kTileSize : 1;
  const uint32_t period = kAliasingPitchBytes / rows;
  const uint32_t padding = std::max(kTileSize * block_bytes, kImageAlignmentBytes / rows);
  // Programs and capture tools that map a linear texture cope best with rows that have no gap between them.
  if (shape.tiling == Tiling::Linear && !shape.is_attachment) return pitch;
  // The largest images have no room for padding.
  if (pitch < period || !std::has_single_bit(block_bytes) || uint64_t{pitch} * kMaxImageSize >= kMaxPlaneBytes) {
    return pitch;
  }
  // A wider image never gets a smaller pitch.
  return std::max(pitch, pitch / period * period + padding);
}

}  // namespace

bool can_be_tiled(const Info& format) {
  const uint32_t block_bytes = info(format.planes[0]).block_bytes;
  const bool has_tiled_size = (std::has_single_bit(block_bytes) && block_bytes <= 16) || block_bytes == 12;
  return (format.kind == Kind::Plain || !format.is_color()) && has_tiled_size;
}

Image::Image(const ImageShape& shape) : shape_(shape), format_(&info(shape.format)) {
  for (uint32_t plane = 0; plane < plane_count(); ++plane) {
    if (is_sparse(shape.tiling)) {
      lay_out_pages(plane);
      continue;
    }
    uint64_t offset = 0;
    for (uint32_t level = 0; level < shape.levels; ++level) {
      const Surface layout = surface(plane, level);
      level_offsets_[plane][level] = offset;
      offset += align_up(layout.slice_pitch_bytes * layout.slices, kImageAlignmentBytes);
    }
    level_offsets_[plane][shape.levels] = align_up(offset + kOverreadBytes, kImageAlignmentBytes);
  }
}

// The tail has the levels that are smaller than one page. A level of it is addressed like any other. Those that fit lie
// side by side in one page.
void Image::lay_out_pages(uint32_t plane) {
  MipTail& tail = mip_tails_[plane];
  uint32_t free_columns = 0;  // of the tail's last page
  for (uint32_t level = 0; level < shape_.levels; ++level) {
    const Surface layout = surface(plane, level);
    const PageShape page = page_shape(shape_.tiling, layout.format->block_bytes);
    const VkExtent3D texels = plane_extent(plane, level);
    const uint64_t layer_bytes = uint64_t{divide_up(layout.width, page.width)} * divide_up(layout.height, page.height) *
                                 divide_up(texels.depth, page.slices) * kPageBytes;
    uint64_t& offset = level_offsets_[plane][level];
    offset = tail.offset_bytes + tail.size_bytes;
    const bool fills_page = texels.width >= page.width * layout.format->block_width &&
                            texels.height >= page.height * layout.format->block_height && texels.depth >= page.slices;
    if (fills_page || layer_bytes > kPageBytes) {
      tail = {level + 1, offset + layer_bytes * shape_.layers};
    } else if (layout.width <= free_columns) {
      offset = offset - kPageBytes + uint64_t{page.width - free_columns} * layout.format->block_bytes;
      free_columns -= layout.width;
    } else {
      tail.size_bytes += layer_bytes;
      free_columns = page.width - layout.width;
    }
  }
  level_offsets_[plane][shape_.levels] = tail.offset_bytes + tail.size_bytes * shape_.layers;
}

VkExtent3D Image::extent(uint32_t level) const {
  const auto shrink = [level](uint32_t size) { return std::max(size >> level, 1U); };
  return {shrink(shape_.extent.width), shrink(shape_.extent.height), shrink(shape_.extent.depth)};
}

VkExtent3D Image::plane_extent(uint32_t plane, uint32_t level) const {
  VkExtent3D size = extent(level);
  if (plane != 0) {
    size.width = std::max(size.width >> format_->chroma_shift_x, 1U);
    size.height = std::max(size.height >> format_->chroma_shift_y, 1U);
  }
  return size;
}

uint64_t Image::plane_offset_bytes(uint32_t plane) const {
  uint64_t offset = 0;
  for (uint32_t earlier = 0; earlier < plane; ++earlier) offset += plane_size_bytes(earlier);
  return offset;
}

bool Image::is_addressable() const {
  // A plane ends in padding that holds no texel.
  return std::ranges::all_of(level_offsets_, [this](const auto& offsets) {
    return offsets[shape_.levels] <= kMaxPlaneBytes + kImageAlignmentBytes;
  });
}

void Image::bind(std::byte* memory) {
  for (uint32_t plane = 0; plane < stored_plane_count(); ++plane) planes_[plane] = memory + plane_offset_bytes(plane);
}

bool Image::is_bound() const {
  return std::all_of(planes_.begin(), planes_.begin() + plane_count(), [](const std::byte* data) { return data; });
}

Surface Image::surface(uint32_t plane, uint32_t level) const {
  const bool is_decoded = shape_.has_decoded_plane && plane == kDecodedPlane;
  const Info& stored = info(is_decoded ? format_->decoded : format_->planes[plane]);
  const VkExtent3D size = plane_extent(plane, level);
  Surface result{
      .data = planes_[plane] != nullptr ? planes_[plane] + level_offsets_[plane][level] : nullptr,
      .format = &stored,
      .width = divide_up(size.width, stored.block_width),
      .height = divide_up(size.height, stored.block_height),
      .slices = size.depth * shape_.layers,
      .samples = shape_.samples,
      .tiling = shape_.tiling,
  };
  if (is_sparse(shape_.tiling)) {
    const PageShape page = page_shape(shape_.tiling, stored.block_bytes);
    const uint32_t columns = divide_up(result.width, page.width);
    const bool is_in_layered_tail = shape_.layers > 1 && level >= mip_tails_[plane].first_level;
    result.row_pitch_bytes = columns * (kPageBytes / page.height);
    result.sample_pitch_bytes = kPageBytes / shape_.samples;
    result.slice_pitch_bytes =
        is_in_layered_tail ? mip_tails_[plane].size_bytes
                           : uint64_t{columns} * divide_up(result.height, page.height) * kPageBytes / page.slices;
    return result;
  }
  const bool has_whole_squares = shape_.tiling == Tiling::Tiled || shape_.is_attachment;
  const uint32_t rows = has_whole_squares ? align_up(result.height, kTileSize) : result.height;
  result.row_pitch_bytes = row_pitch_bytes(shape_, result.width, stored.block_bytes);
  result.sample_pitch_bytes = uint64_t{result.row_pitch_bytes} * rows;
  result.slice_pitch_bytes = result.sample_pitch_bytes * shape_.samples;
  return result;
}

Surface ImageView::surface(VkImageAspectFlags aspect) const {
  // A colour view of one plane has that plane's aspect in its range.
  const VkImageAspectFlags stored_aspect = image->format().is_color() ? range.aspectMask : aspect;
  Surface result = image->aspect_surface(stored_aspect, range.baseMipLevel);
  result.format = &aspect_format(*format, aspect);
  if (type != VK_IMAGE_VIEW_TYPE_3D) {
    result.data = result.block(0, 0, range.baseArrayLayer);
    result.slices = range.layerCount;
  }
  return result;
}

}  // namespace scoria::format
