#include "transfer/blit.h"

#include <algorithm>
#include <cstdlib>

#include "base/error.h"
#include "compiler/texture/view.h"
#include "format/sparse.h"
#include "transfer/bands.h"
#include "transfer/blit_kernel.h"
#include "transfer/kernel.h"

namespace scoria::transfer {
namespace {

using format::Box;

// For sharing out work: converting a texel takes about as long as copying this many bytes.
constexpr size_t kTexelCostBytes = 32;

struct Span {
  int64_t start;
  int64_t end;

  int32_t low() const { return static_cast<int32_t>(std::min(start, end)); }
  uint32_t length() const { return static_cast<uint32_t>(std::abs(end - start)); }
};
using Spans = std::array<Span, 3>;

Spans spans_of(const format::Image& image, const VkImageSubresourceLayers& layers, const VkOffset3D (&corners)[2]) {
  const Span slices = image.shape().type == VK_IMAGE_TYPE_3D
                          ? Span{corners[0].z, corners[1].z}
                          : Span{layers.baseArrayLayer, layers.baseArrayLayer + layers.layerCount};
  return {Span{corners[0].x, corners[1].x}, Span{corners[0].y, corners[1].y}, slices};
}

ImageRegion region_of(const format::Image& image, const VkImageSubresourceLayers& layers, const Spans& spans) {
  return plan_region(image, layers, {spans[0].low(), spans[1].low(), spans[2].low()},
                     {spans[0].length(), spans[1].length(), spans[2].length()});
}

// An unfiltered blit within one format moves bits, whatever they mean.
const format::Info* raw_format(uint32_t block_bytes) {
  switch (block_bytes) {
    case 1: return &format::info(VK_FORMAT_R8_UINT);
    case 2: return &format::info(VK_FORMAT_R16_UINT);
    case 4: return &format::info(VK_FORMAT_R32_UINT);
    case 8: return &format::info(VK_FORMAT_R32G32_UINT);
    case 16: return &format::info(VK_FORMAT_R32G32B32A32_UINT);
    default: return nullptr;
  }
}

SourceAlpha alpha_of(texture::ImageKey key) {
  if (key.is_opaque) return SourceAlpha::Opaque;
  return key.has_inverted_alpha ? SourceAlpha::Inverted : SourceAlpha::Stored;
}

// Whether each target texel is the mean of an aligned 2x2 quad of the source, as in making a mip level.
bool halves(const Blit& blit, const texture::ImageDescriptor& source) {
  const auto halves_along = [](const BlitAxis& axis) {
    return axis.scale == 2 && axis.source_start == 2 * axis.target_start;
  };
  return blit.is_linear && halves_along(blit.axes[0]) && halves_along(blit.axes[1]) && blit.axes[2].scale == 1 &&
         !format::info_of_id(source.key.format).is_compressed() && !source.key.is_opaque &&
         !is_sparse(source.key.tiling());
}

// The kernel has one pair of coordinates for finding both the source's texels and the target's.
format::Surface page_at_image_coordinates(const format::PagePart& part) {
  const Box& box = part.in_surface;
  format::Surface page = part.page;
  page.data -= page.block(box.x, box.y, box.slice) - page.block(part.in_page.x, part.in_page.y, part.in_page.slice);
  return page;
}

}  // namespace

Blit plan_blit(const format::Image& source, const format::Image& target, const VkImageBlit& region, VkFilter filter) {
  const Spans from = spans_of(source, region.srcSubresource, region.srcOffsets);
  const Spans to = spans_of(target, region.dstSubresource, region.dstOffsets);
  const ImageRegion read = region_of(source, region.srcSubresource, from);
  const bool is_3d = source.shape().type == VK_IMAGE_TYPE_3D;
  Blit blit = {
      .source = {&source,
                 &source.format(),
                 is_3d ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                 {region.srcSubresource.aspectMask, region.srcSubresource.mipLevel, 1, 0, source.shape().layers}},
      .target = region_of(target, region.dstSubresource, to),
      .is_linear = filter == VK_FILTER_LINEAR,
  };
  const format::Info& written = *blit.target.surface.format;
  if (written.block_width != 1 || source.format().needs_ycbcr_conversion() || source.shape().samples != 1 ||
      target.shape().samples != 1 || written.is_integer() != read.surface.format->is_integer()) {
    fail_invalid("a blit from format %d to format %d is not possible", source.shape().format, target.shape().format);
  }
  const Box& box = blit.target.box;
  if (box.is_empty()) return blit;

  for (uint32_t axis = 0; axis < blit.axes.size(); ++axis) {
    blit.axes[axis] = {
        static_cast<float>(to[axis].start), static_cast<float>(from[axis].start),
        static_cast<float>(from[axis].end - from[axis].start) / static_cast<float>(to[axis].end - to[axis].start)};
  }
  if (std::ranges::all_of(blit.axes, [](const BlitAxis& axis) { return std::abs(axis.scale) == 1; }))
    blit.is_linear = false;
  if (read.surface.format == &written &&
      std::ranges::all_of(blit.axes, [](const BlitAxis& axis) { return axis.scale == 1; })) {
    blit.copy = SurfaceCopy{read.surface, read.box, blit.target.surface, {box.x, box.y, box.slice}};
  }
  return blit;
}

void run_blit(runtime::Batch& batch, const Blit& blit) {
  if (blit.copy) return run_copy(batch, *blit.copy);
  const auto& [target, box] = blit.target;
  if (box.is_empty()) return;

  const auto& view = batch.make<texture::ShaderView>(blit.source, texture::ViewOptions{});
  BlitKey key = {
      .source_format = static_cast<format::Id>(view.descriptor().key.format),
      .target_format = target.format->id,
      .source_tiling = view.descriptor().key.tiling(),
      .source_alpha = alpha_of(view.descriptor().key),
      .source_is_3d = blit.source.type == VK_IMAGE_VIEW_TYPE_3D,
      .target_tiling = is_sparse(target.tiling) ? format::Tiling::Linear : target.tiling,
      .is_linear = blit.is_linear,
      .halves = halves(blit, view.descriptor()),
  };
  const format::Info* raw = raw_format(target.format->block_bytes);
  if (!key.is_linear && key.source_format == key.target_format && raw != nullptr &&
      key.source_alpha == SourceAlpha::Stored) {
    key.source_format = key.target_format = raw->id;
  }
  const routine::Routine& kernel = find_blit_kernel(key);
  kernel.expect_runs(uint64_t{box.width} * box.height * box.slices / kKernelLanes);

  for_each_band(batch, box, kTexelCostBytes, [&blit, &view, &kernel](const Box& band, runtime::ThreadContext& context) {
    const auto write = [&](const format::Surface& surface, const Box& part) {
      BlitArguments arguments = {.source = view.descriptor(),
                                 .row_pitch_bytes = surface.row_pitch_bytes,
                                 .box = part,
                                 .axes = {blit.axes[0], blit.axes[1]}};
      const BlitAxis& depth = blit.axes[2];
      for (uint32_t slice = part.slice; slice < part.slice + part.slices; ++slice) {
        arguments.target = surface.picture(slice);
        arguments.source_depth =
            depth.source_start + (static_cast<float>(slice) + 0.5F - depth.target_start) * depth.scale;
        run_kernel(kernel, &arguments, context);
      }
    };
    if (!is_sparse(blit.target.surface.tiling)) return write(blit.target.surface, band);
    format::for_each_page(blit.target.surface, band, [&](const format::PagePart& part) {
      if (part.is_bound()) write(page_at_image_coordinates(part), part.in_surface);
    });
  });
}

}  // namespace scoria::transfer
