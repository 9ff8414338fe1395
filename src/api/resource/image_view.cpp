#include "api/resource/image_view.h"

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/capture_address.h"
#include "api/resource/image.h"
#include "api/resource/ycbcr_conversion.h"
#include "base/error.h"

namespace scoria::api {
namespace {

// Whether the view's texel blocks have the size of those in memory.
bool is_compatible(const format::Info& view, const format::Info& image, VkImageAspectFlags aspects) {
  if (&view == &image) return !image.is_color() || aspects == VK_IMAGE_ASPECT_COLOR_BIT;
  const format::Info& stored = format::aspect_format(image, aspects);
  if (!view.is_color() || !image.is_color() || view.block_bytes != stored.block_bytes) return false;
  if (view.kind == format::Kind::Planar) return false;
  const bool has_same_blocks = view.block_width == stored.block_width && view.block_height == stored.block_height;
  return view.block_width == 1 || (has_same_blocks && view.codec == stored.codec);
}

format::ImageView view_of(const VkImageViewCreateInfo& info) {
  const Image& image = object_of<Image>(info.image);
  const format::ImageShape& shape = image.storage().shape();
  const bool layers_are_slices = shape.type == VK_IMAGE_TYPE_3D && info.viewType != VK_IMAGE_VIEW_TYPE_3D;
  const format::ImageView view = {&image.bound_storage(), &format::info(info.format), info.viewType,
                                  image.resolve(info.subresourceRange, layers_are_slices)};
  if (!is_compatible(*view.format, image.format(), view.range.aspectMask)) {
    fail_invalid("a view of format %d does not suit an image of format %d", info.format, shape.format);
  }
  if (layers_are_slices && view.range.layerCount > 1 && is_sparse(shape.tiling)) {
    fail_invalid("a sparse 3D image cannot have a view of several layers");
  }
  const bool is_cube = info.viewType == VK_IMAGE_VIEW_TYPE_CUBE || info.viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
  if (is_cube && (view.range.layerCount % 6 != 0 || shape.extent.width != shape.extent.height)) {
    fail_invalid("a cube view needs square faces, six to a cube");
  }
  return view;
}

texture::ViewOptions options_of(const VkImageViewCreateInfo& info) {
  texture::ViewOptions options{.components = info.components};
  if (const auto* ycbcr =
          find_in_chain<VkSamplerYcbcrConversionInfo>(info.pNext, VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO)) {
    if (const auto* conversion = from_handle<YcbcrConversion>(ycbcr->conversion))
      options.ycbcr = conversion->conversion();
  }
  if (const auto* lod = find_in_chain<VkImageViewMinLodCreateInfoEXT>(
          info.pNext, VK_STRUCTURE_TYPE_IMAGE_VIEW_MIN_LOD_CREATE_INFO_EXT)) {
    options.min_lod = lod->minLod;
  }
  return options;
}

std::unique_ptr<texture::ShaderView> sliced_view_of(const format::ImageView& view, const VkImageViewCreateInfo& info) {
  const auto* sliced =
      find_in_chain<VkImageViewSlicedCreateInfoEXT>(info.pNext, VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT);
  if (sliced == nullptr) return nullptr;
  const uint32_t depth = view.image->extent(view.range.baseMipLevel).depth;
  const bool takes_rest = sliced->sliceCount == VK_REMAINING_3D_SLICES_EXT;
  if (sliced->sliceOffset >= depth || sliced->sliceCount == 0 ||
      (!takes_rest && sliced->sliceCount > depth - sliced->sliceOffset)) {
    fail_invalid("the level lacks %u slices from slice %u on", sliced->sliceCount, sliced->sliceOffset);
  }
  texture::ViewOptions options = options_of(info);
  options.first_slice = sliced->sliceOffset;
  options.slice_count = sliced->sliceCount;
  return std::make_unique<texture::ShaderView>(view, options);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateImageView, create_object<ImageView, VkImageViewCreateInfo>),
                    SCORIA_ENTRY(vkDestroyImageView, destroy_object<ImageView>))

}  // namespace

ImageView::ImageView(Device&, const VkImageViewCreateInfo& info)
    : view_(view_of(info)), shader_view_(view_, options_of(info)), sliced_view_(sliced_view_of(view_, info)) {
  if ((info.flags & VK_IMAGE_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT) == 0) return;
  captured_tables_ =
      map_for_capture(replayed_descriptor_address(info.pNext), 2 * sizeof(texture::ViewTables), os::page_bytes());
  shader_view_.move_tables(captured_tables_.data());
  if (sliced_view_ != nullptr) sliced_view_->move_tables(captured_tables_.data() + sizeof(texture::ViewTables));
}

}  // namespace scoria::api
