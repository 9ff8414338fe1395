#include "api/resource/image.h"

#include <algorithm>
#include <bit>

#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/sparse_properties.h"
#include "api/resource/sparse_range.h"
#include "base/error.h"
#include "format/features.h"
#include "format/sparse.h"

namespace scoria::api {
namespace {

constexpr VkImageUsageFlags kRenderedUsage =
    VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;

bool has_sparse_residency(const VkImageCreateInfo& info) {
  return (info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0;
}

// A compressed image may keep a decoded copy, which copy commands update and samplers read. That works only if nothing
// else can write the blocks, and every view would decode them to the same values.
bool can_keep_decoded(const format::Info& format, const VkImageCreateInfo& info) {
  // Another alias could write a sparse image's blocks, and a replayed descriptor would need the copy's address.
  constexpr VkImageCreateFlags kWithoutCopy =
      VK_IMAGE_CREATE_SPARSE_ALIASED_BIT | VK_IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT;
  if (has_sparse_residency(info) &&
      ((info.flags & kWithoutCopy) != 0 || !format::can_keep_decoded_pages(format, info.imageType))) {
    return false;
  }
  const bool is_written_otherwise =
      info.tiling == VK_IMAGE_TILING_LINEAR || (info.usage & (VK_IMAGE_USAGE_STORAGE_BIT | kRenderedUsage)) != 0;
  if (is_written_otherwise || (info.usage & (VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT)) == 0)
    return false;
  // A view may have the other format of the compatibility class. UNORM and SRGB decode to the same bytes, or for ASTC
  // to texels of another size, which tells the view to do without. Signed and unsigned pairs do neither.
  const bool has_signed_variant = format.numeric != format::Numeric::Srgb &&
                                  format.decoded != VK_FORMAT_R8G8B8A8_UNORM && format.codec != format::Codec::Astc;
  return (info.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) == 0 || !has_signed_variant;
}

void check_limits(const VkImageCreateInfo& info) {
  const format::Info& format = format::info(info.format);
  if (format::image_features(format) == 0) fail_unsupported("format %d cannot be used for images", info.format);
  const auto [width, height, depth] = info.extent;
  const uint32_t largest = std::max({width, height, depth});
  const uint32_t most_depth = info.imageType == VK_IMAGE_TYPE_3D ? format::kMaxImageSize3D : 1;
  if (std::min({width, height, depth}) == 0 || largest > format::kMaxImageSize || depth > most_depth) {
    fail_invalid("an image of this type cannot have %ux%ux%u texels", width, height, depth);
  }
  if (info.mipLevels == 0 || info.mipLevels > static_cast<uint32_t>(std::bit_width(largest))) {
    fail_invalid("an image of %ux%ux%u texels cannot have %u mip levels", width, height, depth, info.mipLevels);
  }
  if (info.arrayLayers == 0 || info.arrayLayers > (info.imageType == VK_IMAGE_TYPE_3D ? 1 : format::kMaxImageLayers)) {
    fail_invalid("an image of this type cannot have %u layers", info.arrayLayers);
  }
  const auto samples = static_cast<uint32_t>(info.samples);
  if (!std::has_single_bit(samples) || (samples & format::kSampleCounts) == 0 ||
      (samples > 1 && (info.tiling != VK_IMAGE_TILING_OPTIMAL || !can_be_tiled(format)))) {
    fail_invalid("an image of format %d and this tiling cannot have %u samples", info.format, samples);
  }
  if (has_sparse_residency(info) && ((info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) == 0 ||
                                     !supports_sparse_residency(info.imageType, info.tiling) ||
                                     (samples > 1 && (info.mipLevels > 1 || info.imageType != VK_IMAGE_TYPE_2D)))) {
    fail_invalid("an image of this type, tiling and flags cannot have sparse residency");
  }
}

// Replaces VK_REMAINING_* by the count. Returns whether the range is inside `total` levels or layers, and not empty.
bool resolve_count(uint32_t first, uint32_t& count, uint32_t total) {
  static_assert(VK_REMAINING_MIP_LEVELS == VK_REMAINING_ARRAY_LAYERS);
  if (first >= total) return false;
  if (count == VK_REMAINING_MIP_LEVELS) count = total - first;
  return count != 0 && count <= total - first;
}

VkImageAspectFlags aspects_of(const format::Info& format) {
  const bool has_planes = format.is_color() && format.plane_count > 1;
  return format.aspects | (has_planes ? ((1U << format.plane_count) - 1) * VK_IMAGE_ASPECT_PLANE_0_BIT : 0);
}

SparseRange::Options sparse_options(const VkImageCreateInfo& info) {
  SparseRange::Options options{.has_residency = has_sparse_residency(info)};
  if ((info.usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0) options.target = runtime::kSparseImages;
  if ((info.flags & VK_IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT) != 0) {
    options.capture_address = replayed_descriptor_address(info.pNext);
  }
  return options;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateImage, create_object<Image, VkImageCreateInfo>),
                    SCORIA_ENTRY(vkDestroyImage, destroy_object<Image>))

}  // namespace

VkImageUsageFlags all_usage(VkImageUsageFlags usage, const void* chain) {
  const auto* stencil =
      find_in_chain<VkImageStencilUsageCreateInfo>(chain, VK_STRUCTURE_TYPE_IMAGE_STENCIL_USAGE_CREATE_INFO);
  return usage | (stencil != nullptr ? stencil->stencilUsage : 0);
}

format::ImageShape shape_of(const VkImageCreateInfo& info) {
  check_limits(info);
  const format::Info& format = format::info(info.format);
  const VkImageUsageFlags usage = all_usage(info.usage, info.pNext);
  const bool is_attachment = (usage & kRenderedUsage) != 0;
  // The renderer works in quads. Samplers, compute shaders and copies are faster on rows, by more than it costs the
  // renderer to rearrange each tile.
  const bool is_only_rendered =
      is_attachment && (usage & (VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT)) == 0;
  // A swapchain's images are in rows, as window systems take them, and so must their aliases be.
  const auto* alias =
      find_in_chain<VkImageSwapchainCreateInfoKHR>(info.pNext, VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR);
  const bool is_presentable = alias != nullptr && alias->swapchain != VK_NULL_HANDLE;
  const bool is_tiled = info.tiling == VK_IMAGE_TILING_OPTIMAL && !is_presentable &&
                        info.imageType != VK_IMAGE_TYPE_1D && can_be_tiled(format) &&
                        (is_only_rendered || info.samples != VK_SAMPLE_COUNT_1_BIT);
  format::Tiling tiling = is_tiled ? format::Tiling::Tiled : format::Tiling::Linear;
  if (has_sparse_residency(info)) tiling = format::sparse_tiling(info.imageType, info.samples);
  format::ImageShape shape = {
      .format = info.format,
      .type = info.imageType,
      .extent = info.extent,
      .levels = info.mipLevels,
      .layers = info.arrayLayers,
      .samples = static_cast<uint32_t>(info.samples),
      .tiling = tiling,
      .is_attachment = is_attachment,
      .has_decoded_plane = format.is_compressed() && can_keep_decoded(format, info),
  };
  // Sparse textures are often huge, and a slow one is better than none.
  if (is_sparse(tiling) && shape.has_decoded_plane) shape.has_decoded_plane = format::Image(shape).is_addressable();
  return shape;
}

Image::Image(Device& device, const VkImageCreateInfo& info)
    : storage_(shape_of(info)),
      flags_(info.flags),
      has_slices_as_barrier_layers_((info.flags & VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT) != 0 &&
                                    device.features().khr_maintenance_9.maintenance9 != VK_FALSE) {
  if (!storage_.is_addressable()) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "an image of %zu bytes is larger than maxResourceSize",
         size_t{storage_.size_bytes()});
  }
  if ((info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) == 0) return;
  sparse_range_ = std::make_unique<SparseRange>(storage_.size_bytes(), sparse_options(info));
  storage_.bind(sparse_range_->data());
  storage_.unbound_pages = &sparse_range_->unbound_blocks();
  name_memory(sparse_range_->data(), storage_.size_bytes());
  if (storage_.stored_plane_count() == storage_.plane_count()) return;
  decoded_range_ = std::make_unique<SparseRange>(storage_.plane_size_bytes(format::Image::kDecodedPlane),
                                                 SparseRange::Options{.has_residency = true});
  storage_.bind_plane(format::Image::kDecodedPlane, decoded_range_->data());
}

Image::~Image() = default;

VkImageSubresourceRange Image::resolve(const VkImageSubresourceRange& range, bool layers_are_slices) const {
  VkImageSubresourceRange result = range;
  if (range.aspectMask == 0 || (range.aspectMask & ~aspects_of(format())) != 0) {
    fail_invalid("an image of format %d lacks the aspects 0x%x", format().format, range.aspectMask);
  }
  if (!resolve_count(range.baseMipLevel, result.levelCount, storage_.shape().levels)) {
    fail_invalid("the image lacks %u mip levels from level %u on", range.levelCount, range.baseMipLevel);
  }
  const uint32_t layers = layers_are_slices ? storage_.extent(range.baseMipLevel).depth : storage_.shape().layers;
  if (!resolve_count(range.baseArrayLayer, result.layerCount, layers)) {
    fail_invalid("the image lacks %u layers from layer %u on", range.layerCount, range.baseArrayLayer);
  }
  return result;
}

VkImageSubresourceLayers Image::resolve(const VkImageSubresourceLayers& layers) const {
  const VkImageSubresourceRange range = {layers.aspectMask, layers.mipLevel, 1, layers.baseArrayLayer,
                                         layers.layerCount};
  return {layers.aspectMask, layers.mipLevel, layers.baseArrayLayer, resolve(range).layerCount};
}

const format::Image& Image::bound_storage() const {
  if (!storage_.is_bound()) fail_invalid("the image has no memory bound");
  return storage_;
}

}  // namespace scoria::api
