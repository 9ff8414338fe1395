#include "format/features.h"

#include <bit>

#include "format/image.h"
#include "vulkan_additions.h"

namespace scoria::format {
namespace {

using Features = VkFormatFeatureFlags2;

constexpr Features kCopies = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT |
                             VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT |
                             VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR;
constexpr Features kBlits = VK_FORMAT_FEATURE_2_BLIT_SRC_BIT | VK_FORMAT_FEATURE_2_BLIT_DST_BIT;
constexpr Features kFiltering =
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
constexpr Features kUnformattedStorage =
    VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
// All queues run commands in the same way.
constexpr Features kDepthCopies =
    VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR | VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
constexpr Features kStencilCopies = VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                                    VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
constexpr Features kConversion = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT |
                                 VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT |
                                 VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT |
                                 VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT |
                                 VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER_BIT;

bool is_scaled(const Info& format) { return format.numeric == Numeric::Uscaled || format.numeric == Numeric::Sscaled; }

// Shaders have no image type for doubles.
bool is_for_vertices_only(const Info& format) { return is_scaled(format) || (format.is_64_bit() && format.is_float()); }

bool is_storable(const Info& format) {
  return format.kind == Kind::Plain && std::has_single_bit(format.block_bytes) && format.numeric != Numeric::Srgb;
}

bool has_atomics(const Info& format) {
  return format.block_bytes >= 4 && format.channels[0].bits == format.block_bytes * 8;
}

Features color_features(const Info& format) {
  Features features = kBlits;
  if (!format.is_integer()) features |= kFiltering;
  if (is_storable(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | kUnformattedStorage;
  if (has_atomics(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
  if (format.format == VK_FORMAT_R8_UINT) features |= VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR;
  if (format.is_64_bit()) return features & ~kBlits;
  if (can_be_tiled(format)) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT;
  if (can_be_tiled(format) && !format.is_integer()) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;
  return features;
}

}  // namespace

bool is_ycbcr_only(const Info& format) {
  return format.needs_ycbcr_conversion() || format.format == VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16 ||
         format.format == VK_FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16;
}

VkFormatFeatureFlags2 image_features(const Info& format) {
  if (!format.is_defined() || is_for_vertices_only(format)) return 0;
  const Features basic = kCopies | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT;
  if (format.is_compressed()) return basic | kFiltering | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
  if (is_ycbcr_only(format))
    return basic | kConversion | (format.plane_count > 1 ? VK_FORMAT_FEATURE_2_DISJOINT_BIT : 0);
  if (format.is_color()) return basic | color_features(format);
  const Features depth = format.has_depth() ? kFiltering | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT : 0;
  const Features copies = (format.has_depth() ? kDepthCopies : 0) | (format.has_stencil() ? kStencilCopies : 0);
  return basic | kBlits | depth | copies | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;
}

VkFormatFeatureFlags2 buffer_features(const Info& format) {
  const bool is_plain = format.kind == Kind::Plain || format.kind == Kind::SharedExponent;
  if (!is_plain || !format.is_color() || is_ycbcr_only(format)) return 0;
  Features features = format.numeric != Numeric::Srgb ? VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT : 0;
  const bool is_real = format.is_float() || format.numeric == Numeric::Unorm || format.numeric == Numeric::Snorm;
  if (is_real && format.numeric != Numeric::Ufloat && format.channels[1].bits >= 8) {
    features |= VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR;
  }
  if (is_for_vertices_only(format)) return features;
  features |= VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
  if (is_storable(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT | kUnformattedStorage;
  if (has_atomics(format)) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
  return features;
}

}  // namespace scoria::format
