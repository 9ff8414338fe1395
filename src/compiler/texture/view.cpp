#include "compiler/texture/view.h"

#include <algorithm>
#include <new>

#include "compiler/texture/swizzle.h"
#include "compiler/texture/texel_source.h"
#include "format/sparse.h"

namespace scoria::texture {
namespace {

// Depth, where the view has both that and stencil.
VkImageAspectFlags shader_aspect(const format::ImageView& view) {
  const VkImageAspectFlags aspects = view.range.aspectMask;
  return aspects & (~aspects + 1);
}

void set_conversion(ImageKey& key, const YcbcrConversion& conversion) {
  key.swizzle = pack_swizzle(conversion.components);
  key.has_ycbcr = 1;
  key.ycbcr_model = conversion.model;
  key.ycbcr_narrow_range = conversion.range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
  key.chroma_midpoint_x = conversion.chroma_x == VK_CHROMA_LOCATION_MIDPOINT;
  key.chroma_midpoint_y = conversion.chroma_y == VK_CHROMA_LOCATION_MIDPOINT;
  key.chroma_linear = conversion.chroma_filter == VK_FILTER_LINEAR;
}

}  // namespace

ShaderView::ShaderView(const format::ImageView& view, const ViewOptions& options) {
  const format::Image& image = *view.image;
  const VkImageAspectFlags aspect = shader_aspect(view);
  const format::Info* stored = view.format->is_color() ? view.format : &format::aspect_format(*view.format, aspect);
  uint32_t plane = format::plane_of(image.format(), aspect);

  ImageKey& key = descriptor_.key;
  if (stored->is_compressed()) {
    key.is_opaque = !stored->has_alpha();
    tables_.decode_texels = &decode_texels;
    const format::Info& decoded = format::info(stored->decoded);
    key.is_unorm_in_floats = stored->numeric == format::Numeric::Unorm && decoded.is_float();
    if (image.shape().has_decoded_plane && decoded.block_bytes == format::info(image.format().decoded).block_bytes) {
      plane = format::Image::kDecodedPlane;
      key.has_inverted_alpha = format::inverts_decoded_alpha(*stored, image.shape().tiling);
      stored = &decoded;
    }
  }
  key.format = stored->id;
  key.set_tiling(image.shape().tiling);
  key.may_be_unbound = is_sparse(image.shape().tiling);
  tables_.unbound_pages = image.unbound_pages;
  key.has_levels = view.range.levelCount > 1;
  key.swizzle = pack_swizzle(options.components);
  if (options.ycbcr) set_conversion(key, *options.ycbcr);

  descriptor_.min_lod = std::max(options.min_lod - static_cast<float>(view.range.baseMipLevel), 0.0F);
  key.has_min_lod = descriptor_.min_lod > 0;
  descriptor_.tables = &tables_;
  describe_levels(view, plane, options);
  if (stored->needs_ycbcr_conversion()) describe_planes(view);
}

void ShaderView::move_tables(std::byte* place) { descriptor_.tables = new (place) ViewTables(tables_); }

void ShaderView::describe_levels(const format::ImageView& view, uint32_t plane, const ViewOptions& options) {
  const format::Image& image = *view.image;
  const bool is_3d = view.type == VK_IMAGE_VIEW_TYPE_3D;
  // An uncompressed view of a compressed image has a texel for each block.
  const bool counts_blocks = view.format->block_width == 1 && image.format().block_width != 1;
  descriptor_.level_count = view.range.levelCount;
  for (uint32_t i = 0; i < view.range.levelCount; ++i) {
    const format::Surface surface = image.surface(plane, view.range.baseMipLevel + i);
    const VkExtent3D texels = image.plane_extent(plane, view.range.baseMipLevel + i);
    const uint32_t first_slice = std::min(is_3d ? options.first_slice : view.range.baseArrayLayer, surface.slices - 1);
    // Only a view of one level can start at a later slice.
    if (is_3d && surface.tiling == format::Tiling::Sparse3D) {
      descriptor_.key.slice_in_page =
          first_slice % format::page_shape(surface.tiling, surface.format->block_bytes).slices;
    }
    std::byte* start = surface.block(0, 0, first_slice - descriptor_.key.slice_in_page);
    if (i == 0) descriptor_.base = start;
    tables_.levels[i] = {
        .width = counts_blocks ? surface.width : texels.width,
        .height = counts_blocks ? surface.height : texels.height,
        .row_pitch_bytes = surface.row_pitch_bytes,
        .offset_bytes = static_cast<uint32_t>(start - descriptor_.base),
        .slices = std::min(is_3d ? options.slice_count : view.range.layerCount, surface.slices - first_slice),
        .slice_pitch_bytes = static_cast<uint32_t>(surface.slice_pitch_bytes),
        .sample_pitch_bytes = static_cast<uint32_t>(surface.sample_pitch_bytes),
        .samples = surface.samples,
    };
  }
  descriptor_.first_level = tables_.levels[0];
}

void ShaderView::describe_planes(const format::ImageView& view) {
  for (uint32_t plane = 0; plane < view.image->format().plane_count; ++plane) {
    const format::Surface surface = view.image->surface(plane, view.range.baseMipLevel);
    tables_.planes[plane] = {surface.picture(view.range.baseArrayLayer), surface.row_pitch_bytes,
                             static_cast<uint32_t>(surface.slice_pitch_bytes)};
  }
}

const ImageDescriptor& stand_in_descriptor() {
  // Two texels wide and high, for the sake of subsampled chroma. All rows, slices and levels are in one place.
  static constexpr LevelDescriptor kLevel{.width = 2, .height = 2, .slices = 6, .samples = 1};
  // Code for a sparse image finds them within one page.
  alignas(64) static std::array<std::byte, format::kPageBytes + 1024> texels;
  static constexpr uint32_t kUnboundPages = 0;
  static const ViewTables kTables = [] {
    ViewTables tables{.decode_texels = &decode_texels, .unbound_pages = &kUnboundPages};
    tables.levels.fill(kLevel);
    tables.planes.fill({.base = texels.data()});
    return tables;
  }();
  static const ImageDescriptor kDescriptor{
      .base = texels.data(), .tables = &kTables, .level_count = 1, .first_level = kLevel};
  return kDescriptor;
}

ImageDescriptor describe_texel_buffer(VkFormat format, std::byte* data, uint64_t size_bytes) {
  const format::Info& element = format::info(format);
  if (data == nullptr || !element.is_defined()) return {};
  const auto count =
      static_cast<uint32_t>(std::min<uint64_t>(size_bytes / element.block_bytes, kMaxTexelBufferElements));
  return {
      .key = {.format = element.id, .may_be_unbound = runtime::may_be_unbound(data)},
      .base = data,
      .level_count = 1,
      .first_level = {.width = count, .height = 1, .slices = 1, .samples = 1},
  };
}

}  // namespace scoria::texture
