// What each format supports, and which images can be made of it.

#include "api/device/format_properties.h"

#include <bit>

#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"
#include "api/resource/sparse_properties.h"
#include "format/features.h"

namespace scoria::api {
namespace {

using FormatFeatures = VkFormatFeatureFlags2;

constexpr FormatFeatures kAttachmentFeatures =
    VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

// A usage is supported if the format has any one of these features.
struct UsageRequirement {
  VkImageUsageFlags usage;
  FormatFeatures features;
};
constexpr UsageRequirement kUsageRequirements[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, kAttachmentFeatures},
    {VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
     VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT},
};

// The features that the older 32-bit flags can hold.
VkFormatFeatureFlags low_bits(FormatFeatures features) { return features & VK_FORMAT_FEATURE_FLAG_BITS_MAX_ENUM; }

void get_format_properties2(PhysicalDevice&, VkFormat format, VkFormatProperties2& output) {
  const FormatFeatures image = format::image_features(format::info(format));
  const FormatFeatures buffer = format::buffer_features(format::info(format));
  output.formatProperties = {low_bits(image), low_bits(image), low_bits(buffer)};
  if (auto* wide = find_in_chain<VkFormatProperties3>(output.pNext, VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3)) {
    fill_output(*wide, {.linearTilingFeatures = image, .optimalTilingFeatures = image, .bufferFeatures = buffer});
  }
  if (auto* resolve = find_in_chain<VkSubpassResolvePerformanceQueryEXT>(
          output.pNext, VK_STRUCTURE_TYPE_SUBPASS_RESOLVE_PERFORMANCE_QUERY_EXT)) {
    resolve->optimal = (image & kAttachmentFeatures) != 0 ? VK_TRUE : VK_FALSE;
  }
}

void get_format_properties(PhysicalDevice& device, VkFormat format, VkFormatProperties& output) {
  VkFormatProperties2 properties{};
  get_format_properties2(device, format, properties);
  output = properties.formatProperties;
}

// With VK_IMAGE_CREATE_EXTENDED_USAGE_BIT, a usage need only be supported by some format that a view of the image can
// have. This gathers the features of all those formats.
FormatFeatures view_features(const format::Info& format, VkImageCreateFlags flags) {
  FormatFeatures features = format::image_features(format);
  if ((flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) == 0 || !format.is_color()) return features;
  if (format.is_compressed() && (flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) == 0) return features;
  if (format.kind == format::Kind::Interleaved422) return features;
  for (uint32_t id = 0; id < format::id_count(); ++id) {
    const format::Info& view = format::info_of_id(static_cast<format::Id>(id));
    if (view.kind == format::Kind::Plain && view.is_color() &&
        view.block_bytes == format::info(format.planes[0]).block_bytes) {
      features |= format::image_features(view);
    }
  }
  return features;
}

}  // namespace

std::optional<VkImageFormatProperties> image_limits(const VkPhysicalDeviceImageFormatInfo2& info) {
  const format::Info& format = format::info(info.format);
  const FormatFeatures features = format::image_features(format);
  const bool is_optimal = info.tiling == VK_IMAGE_TILING_OPTIMAL;
  if (features == 0 || (info.flags & VK_IMAGE_CREATE_PROTECTED_BIT) != 0 ||
      (!is_optimal && info.tiling != VK_IMAGE_TILING_LINEAR)) {
    return std::nullopt;
  }
  if ((info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0 && !supports_sparse_residency(info.type, info.tiling)) {
    return std::nullopt;
  }
  const VkImageUsageFlags usage = all_usage(info.usage, info.pNext);
  const FormatFeatures usable = view_features(format, info.flags);
  for (const UsageRequirement& requirement : kUsageRequirements) {
    if ((usage & requirement.usage) != 0 && (usable & requirement.features) == 0) return std::nullopt;
  }

  const bool is_ycbcr = format::is_ycbcr_only(format);
  const bool is_cube = (info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) != 0;
  if (is_ycbcr && (info.type != VK_IMAGE_TYPE_2D || is_cube)) return std::nullopt;
  if (format.is_compressed() && info.type == VK_IMAGE_TYPE_1D) return std::nullopt;

  const bool is_3d = info.type == VK_IMAGE_TYPE_3D;
  const uint32_t size = format::kMaxImageSize;
  const bool can_multisample =
      is_optimal && info.type == VK_IMAGE_TYPE_2D && !is_cube && (features & kAttachmentFeatures) != 0;
  return VkImageFormatProperties{
      .maxExtent = {size, info.type == VK_IMAGE_TYPE_1D ? 1 : size, is_3d ? format::kMaxImageSize3D : 1},
      .maxMipLevels = is_ycbcr ? 1 : static_cast<uint32_t>(std::bit_width(size)),
      .maxArrayLayers = is_3d ? 1 : format::kMaxImageLayers,
      .sampleCounts = can_multisample ? format::kSampleCounts : VkSampleCountFlags{VK_SAMPLE_COUNT_1_BIT},
      .maxResourceSize = format::kMaxPlaneBytes,
  };
}

namespace {

VkResult get_image_format_properties2(PhysicalDevice&, const VkPhysicalDeviceImageFormatInfo2& info,
                                      VkImageFormatProperties2& output) {
  std::optional<VkImageFormatProperties> limits = image_limits(info);
  VkExternalMemoryProperties external{};
  const auto* handle = find_in_chain<VkPhysicalDeviceExternalImageFormatInfo>(
      info.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
  if (handle != nullptr && handle->handleType != 0) {
    external = external_memory_properties(handle->handleType, (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0);
    if (external.externalMemoryFeatures == 0) limits.reset();
  }
  output.imageFormatProperties = limits.value_or(VkImageFormatProperties{});
  if (!limits) return VK_ERROR_FORMAT_NOT_SUPPORTED;

  if (auto* memory = find_in_chain<VkExternalImageFormatProperties>(
          output.pNext, VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES)) {
    memory->externalMemoryProperties = external;
  }
  if (auto* ycbcr = find_in_chain<VkSamplerYcbcrConversionImageFormatProperties>(
          output.pNext, VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_IMAGE_FORMAT_PROPERTIES)) {
    ycbcr->combinedImageSamplerDescriptorCount = 1;
  }
  if (auto* host_copy = find_in_chain<VkHostImageCopyDevicePerformanceQuery>(
          output.pNext, VK_STRUCTURE_TYPE_HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY)) {
    fill_output(*host_copy, {.optimalDeviceAccess = VK_TRUE, .identicalMemoryLayout = VK_TRUE});
  }
  return VK_SUCCESS;
}

VkResult get_image_format_properties(PhysicalDevice&, VkFormat format, VkImageType type, VkImageTiling tiling,
                                     VkImageUsageFlags usage, VkImageCreateFlags flags,
                                     VkImageFormatProperties& output) {
  const auto limits = image_limits({.format = format, .type = type, .tiling = tiling, .usage = usage, .flags = flags});
  output = limits.value_or(VkImageFormatProperties{});
  return limits ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceFormatProperties, get_format_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceFormatProperties2, get_format_properties2),
                    SCORIA_ENTRY(vkGetPhysicalDeviceImageFormatProperties, get_image_format_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceImageFormatProperties2, get_image_format_properties2))

}  // namespace
}  // namespace scoria::api
