#include "transfer/image_copy.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "base/error.h"
#include "format/block_decoder.h"
#include "format/sparse.h"
#include "runtime/residency.h"
#include "transfer/bands.h"

namespace scoria::transfer {
namespace {

using format::Box;
using format::Surface;

// For sharing out work: decoding a block takes about as long as copying this many bytes.
constexpr size_t kDecodeCostBytes = 512;

void check_fits(const Surface& surface, const Box& box) {
  const auto fits = [](uint64_t start, uint64_t size, uint64_t limit) { return start + size <= limit; };
  if (fits(box.x, box.width, surface.width) && fits(box.y, box.height, surface.height) &&
      fits(box.slice, box.slices, surface.slices)) {
    return;
  }
  fail_invalid("a region of %ux%ux%u blocks at (%d, %d, %d) is not inside a mip level of %ux%ux%u", box.width,
               box.height, box.slices, static_cast<int>(box.x), static_cast<int>(box.y), static_cast<int>(box.slice),
               surface.width, surface.height, surface.slices);
}

Origin origin_of(const Box& box) { return {box.x, box.y, box.slice}; }

Surface decoded_surface(const format::Image& image, uint32_t level) {
  return image.shape().has_decoded_plane ? image.surface(format::Image::kDecodedPlane, level) : Surface{};
}

Origin target_origin(const SurfaceCopy& copy, const Box& part) { return origin_of_part(part, copy.box, copy.origin); }

// Compressed images are never tiled, and no block lies in two sparse pages.
void decode_row(const Surface& blocks, const Surface& decoded, const Origin& first, uint32_t count) {
  const format::Info& format = *blocks.format;
  const size_t texel_bytes = decoded.format->block_bytes;
  const uint32_t top = first.y * format.block_height;
  const uint32_t rows = std::min<uint32_t>(format.block_height, decoded.height - top);
  const size_t pitch_bytes = decoded.block(0, 1) - decoded.data;
  format::DecodedBlock texels;
  for (uint32_t x = first.x; x < first.x + count; ++x) {
    const std::byte* block = blocks.block(x, first.y, first.slice);
    if (is_sparse(blocks.tiling) && runtime::is_unbound(block)) continue;
    format::decode_block(format, block, texels);
    if (format::inverts_decoded_alpha(format, blocks.tiling)) {
      const size_t count = size_t{format.block_width} * format.block_height;
      for (size_t texel = 1; texel <= count; ++texel) texels[texel * texel_bytes - 1] ^= std::byte{0xFF};
    }
    const uint32_t left = x * format.block_width;
    const size_t row_bytes = std::min<uint32_t>(format.block_width, decoded.width - left) * texel_bytes;
    std::byte* target = decoded.block(left, top, first.slice);
    for (size_t row = 0; row < rows; ++row) {
      std::memcpy(target + row * pitch_bytes, &texels[row * format.block_width * texel_bytes], row_bytes);
    }
  }
}

// The eight bits above a 24-bit depth may hold anything in a buffer, and equal images should have equal bytes.
void clear_depth_padding(const Surface& surface, const Box& box) {
  for (uint32_t slice = box.slice; slice < box.slice + box.slices; ++slice) {
    for (uint32_t y = box.y; y < box.y + box.height; ++y) {
      for (uint32_t x = box.x; x < box.x + box.width; ++x) {
        // An unbound page would take memory if it were written.
        std::byte& padding = surface.block(x, y, slice)[3];
        if (padding != std::byte{}) padding = {};
      }
    }
  }
}

// A sparse buffer's blocks end anywhere in a row, even within a texel, so they are written first and erased afterwards.
void erase_unbound_rows(const Surface& rows, const Box& box) {
  std::byte* first = rows.block(box.x, box.y, box.slice);
  const std::byte* end = rows.block(box.x + box.width, box.y + box.height - 1, box.slice + box.slices - 1);
  runtime::erase_unbound(first, end - first);
}

void copy_part(const SurfaceCopy& copy, const Box& part) {
  const Origin origin = target_origin(copy, part);
  copy_surface(copy.source, part, copy.target, origin);
  const Box written = {origin.x, origin.y, origin.slice, part.width, part.height, part.slices};
  if (copy.decoded.data != nullptr) decode_box(copy.target, copy.decoded, written);
  if (copy.source.tiling == format::Tiling::Linear && copy.target.format->format == VK_FORMAT_X8_D24_UNORM_PACK32) {
    clear_depth_padding(copy.target, written);
  }
  if (copy.target.tiling == format::Tiling::Linear && !written.is_empty()) erase_unbound_rows(copy.target, written);
}

size_t sample_bytes(const Surface& surface) { return size_t{surface.format->block_bytes} * surface.samples; }

}  // namespace

void decode_box(const Surface& blocks, const Surface& decoded, const Box& box) {
  for (uint32_t slice = box.slice; slice < box.slice + box.slices; ++slice) {
    for (uint32_t y = box.y; y < box.y + box.height; ++y) decode_row(blocks, decoded, {box.x, y, slice}, box.width);
  }
}

ImageRegion plan_region(const format::Image& image, const VkImageSubresourceLayers& layers, const VkOffset3D& offset,
                        const VkExtent3D& extent) {
  const Surface surface = image.aspect_surface(layers.aspectMask, layers.mipLevel);
  const format::Info& format = *surface.format;
  const bool is_3d = image.shape().type == VK_IMAGE_TYPE_3D;
  const Box box = {
      .x = static_cast<uint32_t>(offset.x / format.block_width),
      .y = static_cast<uint32_t>(offset.y / format.block_height),
      .slice = is_3d ? static_cast<uint32_t>(offset.z) : layers.baseArrayLayer,
      .width = divide_up(extent.width, format.block_width),
      .height = divide_up(extent.height, format.block_height),
      .slices = is_3d ? extent.depth : layers.layerCount,
  };
  check_fits(surface, box);
  return {surface, box};
}

SurfaceCopy plan_image_copy(const format::Image& source, const format::Image& target, const VkImageCopy& region) {
  const ImageRegion from = plan_region(source, region.srcSubresource, region.srcOffset, region.extent);
  ImageRegion to = plan_region(target, region.dstSubresource, region.dstOffset, {});
  to.box = {to.box.x, to.box.y, to.box.slice, from.box.width, from.box.height, from.box.slices};
  check_fits(to.surface, to.box);
  if (from.surface.format->block_bytes != to.surface.format->block_bytes) {
    fail_invalid("the source has blocks of %u bytes and the destination of %u", from.surface.format->block_bytes,
                 to.surface.format->block_bytes);
  }
  if (to.surface.samples > from.surface.samples) fail_invalid("the destination has more samples than the source");
  return {from.surface, from.box, to.surface, origin_of(to.box),
          decoded_surface(target, region.dstSubresource.mipLevel)};
}

SurfaceCopy plan_memory_copy(Direction direction, const format::Image& image, const VkBufferImageCopy& region,
                             FunctionRef<std::byte*(uint64_t size_bytes)> memory) {
  const auto [surface, box] = plan_region(image, region.imageSubresource, region.imageOffset, region.imageExtent);
  if (surface.samples != 1) fail_invalid("a multisampled image cannot be copied to or from memory");
  if (box.is_empty()) return {.source = surface, .box = box, .target = surface};

  const format::Info& format = *surface.format;
  const uint64_t row_bytes =
      uint64_t{std::max(divide_up(region.bufferRowLength, format.block_width), box.width)} * format.block_bytes;
  if (row_bytes > INT32_MAX) fail_invalid("a row length of %u is too large", region.bufferRowLength);
  const uint64_t slice_bytes =
      row_bytes * std::max(divide_up(region.bufferImageHeight, format.block_height), box.height);
  if (slice_bytes > UINT64_MAX / 2 / box.slices)
    fail_invalid("an image height of %u is too large", region.bufferImageHeight);
  const Surface linear = {
      .data = memory((box.slices - 1) * slice_bytes + (box.height - 1) * row_bytes +
                     uint64_t{box.width} * format.block_bytes),
      .format = &format,
      .width = box.width,
      .height = box.height,
      .slices = box.slices,
      .row_pitch_bytes = static_cast<uint32_t>(row_bytes),
      .slice_pitch_bytes = slice_bytes,
  };
  if (direction == Direction::FromImage) return {surface, box, linear};
  return {linear,
          {0, 0, 0, box.width, box.height, box.slices},
          surface,
          origin_of(box),
          decoded_surface(image, region.imageSubresource.mipLevel)};
}

void run_copy(const SurfaceCopy& copy) { copy_part(copy, copy.box); }

void run_copy(runtime::Batch& batch, const SurfaceCopy& copy) {
  const size_t cost_bytes = copy.decoded.data != nullptr ? kDecodeCostBytes : sample_bytes(copy.source);
  for_each_band(batch, copy.box, cost_bytes,
                [&copy](const Box& band, runtime::ThreadContext&) { copy_part(copy, band); });
}

void run_resolve(runtime::Batch& batch, const SurfaceCopy& copy, VkResolveModeFlagBits mode) {
  for_each_band(batch, copy.box, sample_bytes(copy.source),
                [&copy, mode](const Box& band, runtime::ThreadContext& context) {
                  resolve_surface(context, copy.source, band, copy.target, target_origin(copy, band), mode);
                });
}

void decode_image(const format::Image& image, const VkImageSubresourceRange& range) {
  for (uint32_t level = range.baseMipLevel; level < range.baseMipLevel + range.levelCount; ++level) {
    const VkImageSubresourceLayers layers{range.aspectMask, level, range.baseArrayLayer, range.layerCount};
    const auto [blocks, box] = plan_region(image, layers, {}, image.extent(level));
    decode_box(blocks, decoded_surface(image, level), box);
  }
}

void clear_image(runtime::Batch& batch, const format::Image& image, const VkImageSubresourceRange& range,
                 const VkClearValue& value) {
  for_each_bit(range.aspectMask, [&](uint32_t bit) {
    const VkImageAspectFlags aspect = 1U << bit;
    const texture::PackedTexel texel = texture::pack_clear_value(format::aspect_format(image.format(), aspect), value);
    for (uint32_t level = range.baseMipLevel; level < range.baseMipLevel + range.levelCount; ++level) {
      const ImageRegion region =
          plan_region(image, {aspect, level, range.baseArrayLayer, range.layerCount}, {}, image.extent(level));
      for_each_band(batch, region.box, sample_bytes(region.surface),
                    [surface = region.surface, texel](const Box& band, runtime::ThreadContext&) {
                      fill_surface(surface, band, texel);
                    });
    }
  });
}

}  // namespace scoria::transfer
