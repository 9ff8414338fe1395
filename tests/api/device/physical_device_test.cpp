// What the physical device says of itself.

#include <algorithm>
#include <array>
#include <cstring>

#include "api/objects/bare_driver.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

// Any structure of a chain, with room for the largest.
struct Link {
  Link(VkStructureType type, void* next, uint8_t fill) : type(type), next(next) { bytes.fill(fill); }
  VkStructureType type;
  void* next;
  std::array<uint8_t, 1024> bytes;
};

struct ImageQuery {
  VkFormat format;
  VkImageUsageFlags usage = VK_IMAGE_USAGE_SAMPLED_BIT;
  VkImageCreateFlags flags = 0;
  VkImageType type = VK_IMAGE_TYPE_2D;
  VkImageTiling tiling = VK_IMAGE_TILING_OPTIMAL;
};

// All zero if it is not supported. Both forms of the query must agree.
VkImageFormatProperties image_limits(const BareInstance& instance, const ImageQuery& query) {
  const auto [format, usage, flags, type, tiling] = query;
  VkImageFormatProperties first{.maxMipLevels = 99};
  const VkResult result = BARE(instance, vkGetPhysicalDeviceImageFormatProperties)(instance.physical_device(), format,
                                                                                   type, tiling, usage, flags, &first);
  const VkPhysicalDeviceImageFormatInfo2 info{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2, nullptr, format, type, tiling, usage, flags};
  VkImageFormatProperties2 second{VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2};
  CHECK(BARE(instance, vkGetPhysicalDeviceImageFormatProperties2)(instance.physical_device(), &info, &second) ==
        result);
  CHECK(std::memcmp(&first, &second.imageFormatProperties, sizeof first) == 0);
  CHECK(result == (first.maxMipLevels != 0 ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED));
  return first;
}

}  // namespace

TEST_CASE("a known structure is filled to its last member and no further, and an unknown one is left alone") {
  const BareInstance instance;
  const auto get_features = BARE(instance, vkGetPhysicalDeviceFeatures2);
  const auto get_properties = BARE(instance, vkGetPhysicalDeviceProperties2);
  const auto query = [&](VkStructureType type, uint8_t fill) {
    Link link(type, nullptr, fill);
    VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &link};
    get_features(instance.physical_device(), &features);
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &link};
    get_properties(instance.physical_device(), &properties);
    CHECK((link.type == type && link.next == nullptr));
    return link.bytes;
  };
  const std::pair<VkStructureType, size_t> kSizeOfMembers[] = {
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, 12 * 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, 47 * 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_FEATURES, 3 * 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT, 31 * 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES, 16 + 16 + 8 + 4 + 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FLOAT_CONTROLS_PROPERTIES, 17 * 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BLEND_OPERATION_ADVANCED_PROPERTIES_EXT, 6 * 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_PROPERTIES_EXT, 4},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_SM_BUILTINS_FEATURES_NV, 0},
      {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT, 0},
  };
  for (const auto& [type, size_bytes] : kSizeOfMembers) {
    INFO(type);
    const auto over_zeros = query(type, 0);
    const auto over_ones = query(type, 0xFF);
    CHECK(std::equal(over_zeros.begin(), over_zeros.begin() + size_bytes, over_ones.begin()));
    CHECK(std::all_of(over_ones.begin() + size_bytes, over_ones.end(), [](uint8_t byte) { return byte == 0xFF; }));
  }
}

TEST_CASE("a promoted structure agrees with its core version's, and lists go into the application's arrays") {
  const BareInstance instance;
  VkImageLayout layouts[3] = {VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_UNDEFINED};
  VkPhysicalDeviceHostImageCopyProperties copy{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES, nullptr, 2,
                                               layouts};
  VkPhysicalDeviceSubgroupProperties subgroup{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES, &copy};
  VkPhysicalDeviceLayeredApiPropertiesListKHR layered{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_LIST_KHR,
                                                      &subgroup, 5};
  VkPhysicalDeviceVulkan14Properties v14{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES, &layered};
  VkPhysicalDeviceVulkan11Properties v11{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES, &v14};
  VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &v11};
  BARE(instance, vkGetPhysicalDeviceProperties2)(instance.physical_device(), &all);
  CHECK(subgroup.supportedOperations == v11.subgroupSupportedOperations);
  CHECK((subgroup.supportedOperations & VK_SUBGROUP_FEATURE_BASIC_BIT) != 0);
  CHECK((copy.copySrcLayoutCount == 2 && copy.pCopySrcLayouts == layouts));
  CHECK((layouts[0] == VK_IMAGE_LAYOUT_GENERAL && layouts[2] == VK_IMAGE_LAYOUT_UNDEFINED));
  CHECK((copy.copyDstLayoutCount > 2 && copy.copyDstLayoutCount == v14.copyDstLayoutCount));
  CHECK((v14.pCopySrcLayouts == nullptr && v14.pCopyDstLayouts == nullptr));
  CHECK(layered.layeredApiCount == 0);

  std::vector<VkImageLayout> targets(copy.copyDstLayoutCount);
  copy.pCopyDstLayouts = targets.data();
  BARE(instance, vkGetPhysicalDeviceProperties2)(instance.physical_device(), &all);
  for (const VkImageLayout layout : {VK_IMAGE_LAYOUT_PREINITIALIZED, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR}) {
    CHECK(std::ranges::count(targets, layout) == 1);
  }
}

TEST_CASE("every structure that the driver fills can be asked for at once, and all its features enabled") {
  // The sTypes of the core, and of the first 700 extensions.
  std::vector<Link> links;
  links.reserve(64 + 700 * 8);
  const auto add = [&](int32_t type) {
    if (type == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2) return;
    links.emplace_back(static_cast<VkStructureType>(type), links.empty() ? nullptr : &links.back(), 0);
  };
  for (int32_t type = 0; type < 64; ++type) add(type);
  for (int32_t i = 0; i < 700 * 8; ++i) add(1'000'000'000 + i / 8 * 1000 + i % 8);
  const auto count_filled = [&] {
    return std::ranges::count_if(links, [](const Link& link) { return link.bytes != decltype(link.bytes){}; });
  };

  BareInstance instance;
  VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &links.back()};
  BARE(instance, vkGetPhysicalDeviceFeatures2)(instance.physical_device(), &features);
  const auto feature_structures = count_filled();
  CHECK(feature_structures > 100);
  CHECK(instance.try_device(BareInstance::device_info({}, &features)) == VK_SUCCESS);

  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &links.back()};
  BARE(instance, vkGetPhysicalDeviceProperties2)(instance.physical_device(), &properties);
  CHECK(count_filled() > feature_structures + 35);
}

TEST_CASE("formats have the features that the manual gives them") {
  constexpr VkFlags kSampled = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT;
  constexpr VkFlags kFiltered = kSampled | VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
  constexpr VkFlags kColor = VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT;
  constexpr VkFlags kDepth = VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT;
  constexpr VkFlags kStorage = VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT;
  constexpr VkFlags kVertex = VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT;
  const std::pair<VkFormat, VkFlags> kExpected[] = {
      {VK_FORMAT_R8G8B8A8_UNORM, kFiltered | kColor | kStorage | kVertex},
      {VK_FORMAT_R8G8B8A8_SRGB, kFiltered | kColor},
      {VK_FORMAT_R32_UINT, kSampled | kColor | kStorage | kVertex},
      {VK_FORMAT_R32G32B32_SFLOAT, kFiltered | kColor | kVertex},
      {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, kFiltered | kVertex},
      {VK_FORMAT_R8G8_USCALED, kVertex},
      {VK_FORMAT_R64_SFLOAT, kVertex},
      {VK_FORMAT_R64_UINT, kSampled | kStorage | kVertex},
      {VK_FORMAT_R64G64B64A64_SINT, kSampled | kStorage | kVertex},
      {VK_FORMAT_D16_UNORM_S8_UINT, kFiltered | kDepth},
      {VK_FORMAT_S8_UINT, kSampled | kDepth},
      {VK_FORMAT_BC7_SRGB_BLOCK, kFiltered},
      {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, kFiltered},
      {VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, 0},
      {VK_FORMAT_UNDEFINED, 0},
      {static_cast<VkFormat>(1000999000), 0},
  };
  const BareInstance instance;
  for (const auto& [format, expected] : kExpected) {
    INFO(format);
    VkFormatProperties first{};
    BARE(instance, vkGetPhysicalDeviceFormatProperties)(instance.physical_device(), format, &first);
    VkSubpassResolvePerformanceQueryEXT resolve{VK_STRUCTURE_TYPE_SUBPASS_RESOLVE_PERFORMANCE_QUERY_EXT};
    VkFormatProperties3 third{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3, &resolve};
    VkFormatProperties2 second{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, &third};
    BARE(instance, vkGetPhysicalDeviceFormatProperties2)(instance.physical_device(), format, &second);
    const VkFlags features = first.optimalTilingFeatures | first.bufferFeatures;
    CHECK((features & (kFiltered | kColor | kDepth | kStorage | kVertex)) == expected);
    CHECK(((third.optimalTilingFeatures | third.bufferFeatures) & 0x7FFFFFFF) == features);
    CHECK((resolve.optimal == VK_TRUE) == ((expected & (kColor | kDepth)) != 0));
  }
}

TEST_CASE("an image's limits follow from its format, type, usage and flags") {
  constexpr VkFormat kRgba = VK_FORMAT_R8G8B8A8_UNORM;
  constexpr VkFormat kBc1 = VK_FORMAT_BC1_RGB_UNORM_BLOCK;
  constexpr VkFormat kYcbcr = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
  constexpr VkFlags kSampled = VK_IMAGE_USAGE_SAMPLED_BIT;
  constexpr VkFlags kStorage = VK_IMAGE_USAGE_STORAGE_BIT;
  constexpr VkFlags kOtherViews = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
  const struct {
    ImageQuery query;
    std::array<uint32_t, 3> height_levels_samples;
  } kCases[] = {
      {{kRgba}, {16384, 15, 1 | 4 | 8}},
      {{kRgba, kSampled, 0, VK_IMAGE_TYPE_1D}, {1, 15, 1}},
      {{kRgba, kSampled, VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT}, {16384, 15, 1}},
      {{kRgba, kSampled, 0, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_LINEAR}, {16384, 15, 1}},
      {{kRgba, kSampled, 0, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT}, {}},
      {{kRgba, kSampled, VK_IMAGE_CREATE_PROTECTED_BIT}, {}},
      {{kRgba, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT}, {}},
      {{VK_FORMAT_R8G8B8A8_SRGB, kStorage}, {}},
      {{VK_FORMAT_R8G8B8A8_SRGB, kStorage, kOtherViews}, {16384, 15, 1 | 4 | 8}},
      {{kBc1, kStorage, kOtherViews}, {}},
      {{kBc1, kStorage, kOtherViews | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT}, {16384, 15, 1}},
      {{kBc1, kSampled, 0, VK_IMAGE_TYPE_1D}, {}},
      {{kYcbcr}, {16384, 1, 1}},
      {{kYcbcr, kSampled, 0, VK_IMAGE_TYPE_3D}, {}},
      {{VK_FORMAT_R8_USCALED}, {}},
  };
  const BareInstance instance;
  for (const auto& each : kCases) {
    INFO("case " << &each - kCases);
    const VkImageFormatProperties limits = image_limits(instance, each.query);
    CHECK(std::array{limits.maxExtent.height, limits.maxMipLevels, limits.sampleCounts} == each.height_levels_samples);
  }
  const VkImageFormatProperties volume = image_limits(instance, {kRgba, kSampled, 0, VK_IMAGE_TYPE_3D});
  CHECK((volume.maxArrayLayers == 1 && volume.maxExtent.width == 1U << (volume.maxMipLevels - 1)));
  CHECK((volume.maxExtent.depth >= 2048 && volume.maxExtent.depth <= volume.maxExtent.width));
}

TEST_CASE("images and buffers are shared as file descriptors, imported from host memory, and in no other way") {
  constexpr VkFlags kImportable = VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT;
  const std::pair<VkExternalMemoryHandleTypeFlagBits, VkFlags> kExpected[] = {
      {VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT, kImportable | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT},
      {VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT, kImportable},
      {VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_WIN32_BIT, 0},
  };
  const BareInstance instance;
  for (const auto& [type, expected] : kExpected) {
    INFO(type);
    const VkPhysicalDeviceExternalBufferInfo buffer{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO, nullptr, 0,
                                                    VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, type};
    VkExternalBufferProperties of_buffer{VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES};
    BARE(instance, vkGetPhysicalDeviceExternalBufferProperties)(instance.physical_device(), &buffer, &of_buffer);
    CHECK(of_buffer.externalMemoryProperties.externalMemoryFeatures == expected);
    CHECK((of_buffer.externalMemoryProperties.compatibleHandleTypes & type) != 0);

    const VkPhysicalDeviceExternalImageFormatInfo handle{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO,
                                                         nullptr, type};
    const VkPhysicalDeviceImageFormatInfo2 image{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
                                                 &handle,
                                                 VK_FORMAT_R8_UNORM,
                                                 VK_IMAGE_TYPE_2D,
                                                 VK_IMAGE_TILING_OPTIMAL,
                                                 VK_IMAGE_USAGE_HOST_TRANSFER_BIT};
    VkHostImageCopyDevicePerformanceQuery copy{VK_STRUCTURE_TYPE_HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY};
    VkSamplerYcbcrConversionImageFormatProperties ycbcr{
        VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_IMAGE_FORMAT_PROPERTIES, &copy};
    VkExternalImageFormatProperties of_image{VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES, &ycbcr};
    VkImageFormatProperties2 output{VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, &of_image};
    const VkResult result =
        BARE(instance, vkGetPhysicalDeviceImageFormatProperties2)(instance.physical_device(), &image, &output);
    CHECK(result == (expected != 0 ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED));
    CHECK(of_image.externalMemoryProperties.externalMemoryFeatures == expected);
    if (expected != 0) CHECK((ycbcr.combinedImageSamplerDescriptorCount == 1 && copy.optimalDeviceAccess == VK_TRUE));
  }
}

TEST_CASE("queue families fill their own chains, and sample locations need a supported count") {
  const BareInstance instance;
  VkQueueFamilyOwnershipTransferPropertiesKHR ownership{
      VK_STRUCTURE_TYPE_QUEUE_FAMILY_OWNERSHIP_TRANSFER_PROPERTIES_KHR};
  VkQueueFamilyGlobalPriorityProperties priorities{VK_STRUCTURE_TYPE_QUEUE_FAMILY_GLOBAL_PRIORITY_PROPERTIES,
                                                   &ownership};
  VkQueueFamilyCheckpointPropertiesNV checkpoints{VK_STRUCTURE_TYPE_QUEUE_FAMILY_CHECKPOINT_PROPERTIES_NV, &priorities};
  VkQueueFamilyCheckpointProperties2NV checkpoints2{VK_STRUCTURE_TYPE_QUEUE_FAMILY_CHECKPOINT_PROPERTIES_2_NV,
                                                    &checkpoints};
  VkQueueFamilyProperties2 families[] = {{VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2},
                                         {VK_STRUCTURE_TYPE_QUEUE_FAMILY_PROPERTIES_2, &checkpoints2}};
  uint32_t count = 2;
  BARE(instance, vkGetPhysicalDeviceQueueFamilyProperties2)(instance.physical_device(), &count, families);
  CHECK(count == 2);
  CHECK(families[1].queueFamilyProperties.queueFlags ==
        (VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT));
  CHECK((priorities.priorityCount == 1 && priorities.priorities[0] == VK_QUEUE_GLOBAL_PRIORITY_MEDIUM));
  CHECK(ownership.optimalImageTransferToQueueFamilies == 0b111);
  CHECK(checkpoints.checkpointExecutionStageMask ==
        (VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT | VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT));
  CHECK(checkpoints2.checkpointExecutionStageMask == checkpoints.checkpointExecutionStageMask);

  for (const VkSampleCountFlagBits samples : {VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_64_BIT}) {
    VkMultisamplePropertiesEXT properties{VK_STRUCTURE_TYPE_MULTISAMPLE_PROPERTIES_EXT, nullptr, {9, 9}};
    BARE(instance, vkGetPhysicalDeviceMultisamplePropertiesEXT)(instance.physical_device(), samples, &properties);
    CHECK(properties.maxSampleLocationGridSize.width == (samples == VK_SAMPLE_COUNT_4_BIT ? 1 : 0));
  }
}

}  // namespace scoria::test
