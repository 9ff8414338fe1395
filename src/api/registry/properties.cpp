// The properties of the core versions.

#include "api/registry/properties.h"

#include <algorithm>
#include <cstring>
#include <iterator>
#include <string_view>

#include "api/device/physical_device.h"
#include "api/registry/extension_set.h"
#include "api/registry/limits.h"
#include "api/registry/output_text.h"
#include "api/registry/version.h"
#include "api/resource/memory.h"
#include "base/hash.h"
#include "base/settings.h"
#include "base/shader_stage.h"
#include "compiler/routine/code_cache.h"
#include "format/image.h"
#include "raster/primitives.h"

namespace scoria::api {
namespace {

// Only Khronos assigns vendor ids, driver ids and conformance versions (LDP_DRIVER_5). Until it has, the vendor id is a
// placeholder and the other two stay zero.
constexpr uint32_t kPlaceholderVendorId = 0x1FFFF;

constexpr VkShaderStageFlags kAllStages = kGraphicsStageBits | VK_SHADER_STAGE_COMPUTE_BIT;

// All layouts will do, as an image's layout does not change how it is stored.
constexpr VkImageLayout kHostCopyLayouts[] = {
    VK_IMAGE_LAYOUT_GENERAL,
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
    VK_IMAGE_LAYOUT_PREINITIALIZED,
    VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
    VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
    VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR,
};

VkPhysicalDeviceType device_type() {
  switch (settings().device_type) {
    case DeviceType::Integrated: return VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
    case DeviceType::Discrete: return VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    default: return VK_PHYSICAL_DEVICE_TYPE_CPU;
  }
}

VkPhysicalDeviceProperties core_properties() {
  VkPhysicalDeviceProperties core{
      .apiVersion = supported_api_version(),
      .driverVersion = VK_MAKE_API_VERSION(0, SCORIA_VERSION_MAJOR, SCORIA_VERSION_MINOR, SCORIA_VERSION_PATCH),
      .vendorID = kPlaceholderVendorId,
      .deviceType = device_type(),
      .limits = device_limits(),
      .sparseProperties = {.residencyStandard2DBlockShape = VK_TRUE,
                           .residencyStandard2DMultisampleBlockShape = VK_TRUE,
                           .residencyStandard3DBlockShape = VK_TRUE,
                           .residencyNonResidentStrict = VK_TRUE},
  };
  write_text(core.deviceName, "Scoria");
  const Hash128 code_identity = routine::code_identity();
  std::memcpy(core.pipelineCacheUUID, &code_identity, VK_UUID_SIZE);
  return core;
}

VkPhysicalDeviceVulkan11Properties vulkan11_properties(VkDeviceSize max_allocation_bytes) {
  VkPhysicalDeviceVulkan11Properties properties{
      .subgroupSize = settings().subgroup_size,
      .subgroupSupportedStages = kAllStages | kRayStageBits,
      .subgroupSupportedOperations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                     VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                     VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
                                     VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT |
                                     VK_SUBGROUP_FEATURE_ROTATE_BIT | VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT,
      .subgroupQuadOperationsInAllStages = VK_TRUE,
      .pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES,
      .maxMultiviewViewCount = kMaxViews,
      .maxMultiviewInstanceIndex = INT32_MAX,
      .maxPerSetDescriptors = kMaxDescriptorsPerSet,
      .maxMemoryAllocationSize = max_allocation_bytes,
  };
  set_uuid(properties.deviceUUID, "Scoria device");
  set_driver_uuid(properties.driverUUID);
  return properties;
}

VkPhysicalDeviceVulkan12Properties vulkan12_properties() {
  constexpr VkResolveModeFlags kStencilResolves =
      VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
  VkPhysicalDeviceVulkan12Properties properties{
      .denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
      .roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
      .shaderSignedZeroInfNanPreserveFloat16 = VK_TRUE,
      .shaderSignedZeroInfNanPreserveFloat32 = VK_TRUE,
      .shaderSignedZeroInfNanPreserveFloat64 = VK_TRUE,
      .shaderDenormPreserveFloat16 = VK_TRUE,
      .shaderDenormPreserveFloat64 = VK_TRUE,
      .shaderDenormFlushToZeroFloat16 = VK_TRUE,
      .shaderDenormFlushToZeroFloat32 = VK_TRUE,
      .shaderDenormFlushToZeroFloat64 = VK_TRUE,
      .shaderRoundingModeRTEFloat16 = VK_TRUE,
      .shaderRoundingModeRTEFloat32 = VK_TRUE,
      .shaderRoundingModeRTEFloat64 = VK_TRUE,
      .shaderRoundingModeRTZFloat16 = VK_TRUE,
      .maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX,
      .shaderUniformBufferArrayNonUniformIndexingNative = VK_TRUE,
      .shaderStorageBufferArrayNonUniformIndexingNative = VK_TRUE,
      .robustBufferAccessUpdateAfterBind = VK_TRUE,
      .quadDivergentImplicitLod = VK_TRUE,
      .maxPerStageDescriptorUpdateAfterBindSamplers = kMaxDescriptors,
      .maxPerStageDescriptorUpdateAfterBindUniformBuffers = kMaxDescriptors,
      .maxPerStageDescriptorUpdateAfterBindStorageBuffers = kMaxDescriptors,
      .maxPerStageDescriptorUpdateAfterBindSampledImages = kMaxDescriptors,
      .maxPerStageDescriptorUpdateAfterBindStorageImages = kMaxDescriptors,
      .maxPerStageDescriptorUpdateAfterBindInputAttachments = kMaxDescriptors,
      .maxPerStageUpdateAfterBindResources = kMaxDescriptorsPerSet,
      .maxDescriptorSetUpdateAfterBindSamplers = kMaxDescriptors,
      .maxDescriptorSetUpdateAfterBindUniformBuffers = kMaxDescriptors,
      .maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = kMaxDynamicBuffers,
      .maxDescriptorSetUpdateAfterBindStorageBuffers = kMaxDescriptors,
      .maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = kMaxDynamicBuffers,
      .maxDescriptorSetUpdateAfterBindSampledImages = kMaxDescriptors,
      .maxDescriptorSetUpdateAfterBindStorageImages = kMaxDescriptors,
      .maxDescriptorSetUpdateAfterBindInputAttachments = kMaxDescriptors,
      .supportedDepthResolveModes = kStencilResolves | VK_RESOLVE_MODE_AVERAGE_BIT,
      .supportedStencilResolveModes = kStencilResolves,
      .independentResolveNone = VK_TRUE,
      .independentResolve = VK_TRUE,
      .filterMinmaxSingleComponentFormats = VK_TRUE,
      .filterMinmaxImageComponentMapping = VK_TRUE,
      .maxTimelineSemaphoreValueDifference = UINT64_MAX,
      .framebufferIntegerColorSampleCounts = format::kSampleCounts,
  };
  write_text(properties.driverName, "Scoria");
  write_text(properties.driverInfo, "Scoria " SCORIA_VERSION);
  return properties;
}

VkPhysicalDeviceVulkan13Properties vulkan13_properties() {
  return {
      .minSubgroupSize = kMinSubgroupSize,
      .maxSubgroupSize = kMaxSubgroupSize,
      .maxComputeWorkgroupSubgroups = kMaxWorkgroupInvocations / kMinSubgroupSize,
      .requiredSubgroupSizeStages = kAllStages,
      .maxInlineUniformBlockSize = kMaxInlineBlockBytes,
      .maxPerStageDescriptorInlineUniformBlocks = kMaxInlineBlocks,
      .maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = kMaxInlineBlocks,
      .maxDescriptorSetInlineUniformBlocks = kMaxInlineBlocks,
      .maxDescriptorSetUpdateAfterBindInlineUniformBlocks = kMaxInlineBlocks,
      .maxInlineUniformTotalSize = kMaxInlineBlocks * kMaxInlineBlockBytes,
      .integerDotProduct4x8BitPackedUnsignedAccelerated = VK_TRUE,
      .integerDotProduct4x8BitPackedSignedAccelerated = VK_TRUE,
      .integerDotProduct4x8BitPackedMixedSignednessAccelerated = VK_TRUE,
      .integerDotProductAccumulatingSaturating4x8BitPackedUnsignedAccelerated = VK_TRUE,
      .integerDotProductAccumulatingSaturating4x8BitPackedSignedAccelerated = VK_TRUE,
      .integerDotProductAccumulatingSaturating4x8BitPackedMixedSignednessAccelerated = VK_TRUE,
      .storageTexelBufferOffsetAlignmentBytes = 16,
      .storageTexelBufferOffsetSingleTexelAlignment = VK_TRUE,
      .uniformTexelBufferOffsetAlignmentBytes = 16,
      .uniformTexelBufferOffsetSingleTexelAlignment = VK_TRUE,
      .maxBufferSize = kMaxAllocationBytes,
  };
}

VkPhysicalDeviceVulkan14Properties vulkan14_properties() {
  VkPhysicalDeviceVulkan14Properties properties{
      .lineSubPixelPrecisionBits = raster::kSubpixelBits,
      .maxVertexAttribDivisor = kMaxVertexAttributeDivisor,
      .supportsNonZeroFirstInstance = VK_TRUE,
      .maxPushDescriptors = kMaxPushDescriptors,
      .dynamicRenderingLocalReadDepthStencilAttachments = VK_TRUE,
      .dynamicRenderingLocalReadMultisampledAttachments = VK_TRUE,
      .earlyFragmentMultisampleCoverageAfterSampleCounting = VK_TRUE,
      .earlyFragmentSampleMaskTestBeforeSampleCounting = VK_FALSE,
      .depthStencilSwizzleOneSupport = VK_TRUE,
      .polygonModePointSize = VK_TRUE,
      .blockTexelViewCompatibleMultipleLayers = VK_TRUE,
      .maxCombinedImageSamplerDescriptorCount = 1,
      .fragmentShadingRateClampCombinerInputs = VK_TRUE,
      .defaultRobustnessStorageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED,
      .defaultRobustnessUniformBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED,
      .defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED,
      .defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED,
      .copySrcLayoutCount = std::size(kHostCopyLayouts),
      .pCopySrcLayouts = const_cast<VkImageLayout*>(kHostCopyLayouts),
      .copyDstLayoutCount = std::size(kHostCopyLayouts),
      .pCopyDstLayouts = const_cast<VkImageLayout*>(kHostCopyLayouts),
      .identicalMemoryTypeRequirements = VK_TRUE,
  };
  set_uuid(properties.optimalTilingLayoutUUID, "Scoria tiling " SCORIA_VERSION);
  return properties;
}

}  // namespace

// Drivers with the same UUID may share memory, so it changes with each release, which may store images differently.
void set_driver_uuid(uint8_t (&uuid)[VK_UUID_SIZE]) { set_uuid(uuid, "Scoria " SCORIA_VERSION); }

void set_uuid(uint8_t (&uuid)[VK_UUID_SIZE], std::string_view name) {
  const Hash128 hash = hash128(name.data(), name.size());
  std::memcpy(uuid, &hash, VK_UUID_SIZE);
}

Properties device_properties(const PhysicalDevice& device) {
  // The specification asks for at least this much, even of a smaller heap.
  constexpr VkDeviceSize kLeastMaxAllocationBytes = VkDeviceSize{1} << 30;
  return {
      .core = core_properties(),
      .v11 = vulkan11_properties(std::clamp(device.heap_size_bytes(), kLeastMaxAllocationBytes, kMaxAllocationBytes)),
      .v12 = vulkan12_properties(),
      .v13 = vulkan13_properties(),
      .v14 = vulkan14_properties(),
  };
}

}  // namespace scoria::api
