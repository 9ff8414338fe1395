#include "api/registry/properties.h"

#include <algorithm>
#include <cstring>
#include <iterator>
#include <string_view>

#include "api/command/command_buffer.h"
#include "api/descriptor/descriptors.h"
#include "api/device/physical_device.h"
#include "api/registry/capabilities.h"
#include "api/registry/chain.h"
#include "api/registry/limits.h"
#include "api/registry/version.h"
#include "api/resource/memory.h"
#include "base/hash.h"
#include "base/settings.h"
#include "compiler/routine/code_cache.h"
#include "format/image.h"
#include "observe/metrics.h"
#include "raster/draw.h"
#include "raster/primitives.h"
#include "raster/sample_pattern.h"

namespace scoria::api {
namespace {

// Only Khronos assigns ids and conformance versions. Until it has, this is a placeholder and the others stay zero.
constexpr uint32_t kPlaceholderVendorId = 0x1FFFF;

constexpr VkShaderStageFlags kAllStages = VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT;

// An image is stored alike in every layout.
constexpr VkImageLayout kHostCopyLayouts[] = {
    VK_IMAGE_LAYOUT_GENERAL,
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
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
};

void set_uuid(uint8_t (&uuid)[VK_UUID_SIZE], Hash128 value) { std::memcpy(uuid, &value, VK_UUID_SIZE); }
void set_uuid(uint8_t (&uuid)[VK_UUID_SIZE], std::string_view text) {
  set_uuid(uuid, hash128(text.data(), text.size()));
}

VkPhysicalDeviceType device_type() {
  switch (settings().device_type) {
    case DeviceType::Integrated: return VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
    case DeviceType::Discrete: return VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    default: return VK_PHYSICAL_DEVICE_TYPE_CPU;
  }
}

VkPhysicalDeviceProperties core_properties() {
  VkPhysicalDeviceProperties core{
      .apiVersion = kApiVersion,
      .driverVersion = VK_MAKE_API_VERSION(0, SCORIA_VERSION_MAJOR, SCORIA_VERSION_MINOR, SCORIA_VERSION_PATCH),
      .vendorID = kPlaceholderVendorId,
      .deviceType = device_type(),
      .limits = device_limits(),
  };
  copy_name(core.deviceName, "Scoria");
  set_uuid(core.pipelineCacheUUID, routine::code_identity());
  return core;
}

VkPhysicalDeviceVulkan11Properties vulkan11_properties(VkDeviceSize max_allocation_bytes) {
  VkPhysicalDeviceVulkan11Properties properties{
      .subgroupSize = settings().subgroup_size,
      .subgroupSupportedStages = kAllStages,
      .subgroupSupportedOperations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                     VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                     VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
                                     VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT |
                                     VK_SUBGROUP_FEATURE_ROTATE_BIT | VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT,
      .subgroupQuadOperationsInAllStages = VK_TRUE,
      .pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES,
      .maxMultiviewViewCount = 16,
      .maxMultiviewInstanceIndex = INT32_MAX,
      .maxPerSetDescriptors = kMaxDescriptorsPerSet,
      .maxMemoryAllocationSize = max_allocation_bytes,
  };
  set_uuid(properties.deviceUUID, "Scoria device");
  // Drivers with equal ids may share memory, so it changes with whatever may change the layout of images.
  set_uuid(properties.driverUUID, "Scoria " SCORIA_VERSION);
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
  copy_name(properties.driverName, "Scoria");
  copy_name(properties.driverInfo, "Scoria " SCORIA_VERSION);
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
      .maxVertexAttribDivisor = UINT32_MAX,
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

VkPhysicalDeviceDescriptorBufferPropertiesEXT descriptor_buffer_properties() {
  constexpr VkDeviceSize kRangeBytes = VkDeviceSize{1} << 31;
  const size_t image_bytes = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE);
  const size_t buffer_bytes = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
  return {
      .combinedImageSamplerDescriptorSingleArray = VK_TRUE,
      .bufferlessPushDescriptors = VK_TRUE,
      .allowSamplerImageViewPostSubmitCreation = VK_TRUE,
      .descriptorBufferOffsetAlignment = kDescriptorAlignmentBytes,
      .maxDescriptorBufferBindings = kMaxDescriptorBuffers,
      .maxResourceDescriptorBufferBindings = kMaxDescriptorBuffers,
      .maxSamplerDescriptorBufferBindings = kMaxDescriptorBuffers,
      .maxEmbeddedImmutableSamplerBindings = spirv::kMaxDescriptorSets,
      .maxEmbeddedImmutableSamplers = 4096,
      .samplerDescriptorSize = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_SAMPLER),
      .combinedImageSamplerDescriptorSize = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER),
      .sampledImageDescriptorSize = image_bytes,
      .storageImageDescriptorSize = image_bytes,
      .uniformTexelBufferDescriptorSize = image_bytes,
      .robustUniformTexelBufferDescriptorSize = image_bytes,
      .storageTexelBufferDescriptorSize = image_bytes,
      .robustStorageTexelBufferDescriptorSize = image_bytes,
      .uniformBufferDescriptorSize = buffer_bytes,
      .robustUniformBufferDescriptorSize = buffer_bytes,
      .storageBufferDescriptorSize = buffer_bytes,
      .robustStorageBufferDescriptorSize = buffer_bytes,
      .inputAttachmentDescriptorSize = image_bytes,
      .maxSamplerDescriptorBufferRange = kRangeBytes,
      .maxResourceDescriptorBufferRange = kRangeBytes,
      .samplerDescriptorBufferAddressSpaceSize = kMaxAllocationBytes,
      .resourceDescriptorBufferAddressSpaceSize = kMaxAllocationBytes,
      .descriptorBufferAddressSpaceSize = kMaxAllocationBytes,
  };
}

void add_graphics_properties(Properties& properties) {
  properties.advanced_blend = {
      .advancedBlendMaxColorAttachments = raster::kMaxColorAttachments,
      .advancedBlendIndependentBlend = VK_TRUE,
      .advancedBlendNonPremultipliedSrcColor = VK_TRUE,
      .advancedBlendNonPremultipliedDstColor = VK_TRUE,
      .advancedBlendCorrelatedOverlap = VK_TRUE,
  };
  properties.dynamic_state3.dynamicPrimitiveTopologyUnrestricted = VK_TRUE;
  properties.legacy_vertex_attributes.nativeUnalignedPerformance = VK_TRUE;
  properties.multi_draw.maxMultiDrawCount = 2048;
  properties.pipeline_library = {.graphicsPipelineLibraryFastLinking = VK_TRUE,
                                 .graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE};
  properties.provoking_vertex = {.provokingVertexModePerPipeline = VK_TRUE,
                                 .transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE};
  properties.sample_locations = {
      .sampleLocationSampleCounts = format::kSampleCounts,
      .maxSampleLocationGridSize = {1, 1},
      .sampleLocationCoordinateRange = {0, 1 - 1.0F / raster::kSampleGrid},
      .sampleLocationSubPixelBits = raster::kSampleGridBits,
      .variableSampleLocations = VK_TRUE,
  };
  properties.transform_feedback = {
      .maxTransformFeedbackStreams = raster::kMaxVertexStreams,
      .maxTransformFeedbackBuffers = raster::kMaxFeedbackBuffers,
      .maxTransformFeedbackBufferSize = UINT32_MAX,
      .maxTransformFeedbackStreamDataSize = 512,
      .maxTransformFeedbackBufferDataSize = 512,
      .maxTransformFeedbackBufferDataStride = 2048,
      .transformFeedbackQueries = VK_TRUE,
      .transformFeedbackStreamsLinesTriangles = VK_TRUE,
      .transformFeedbackRasterizationStreamSelect = VK_TRUE,
      .transformFeedbackDraw = VK_TRUE,
  };
}

void add_resource_properties(Properties& properties) {
  properties.custom_border_color.maxCustomBorderColorSamplers = properties.core.limits.maxSamplerAllocationCount;
  properties.descriptor_buffer = descriptor_buffer_properties();
  properties.host_memory.minImportedHostPointerAlignment = kHostPointerAlignmentBytes;
  properties.maintenance7 = {
      .separateDepthStencilAttachmentAccess = VK_TRUE,
      .maxDescriptorSetTotalUniformBuffersDynamic = kMaxDynamicBuffers,
      .maxDescriptorSetTotalStorageBuffersDynamic = kMaxDynamicBuffers,
      .maxDescriptorSetTotalBuffersDynamic = 2 * kMaxDynamicBuffers,
      .maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic = kMaxDynamicBuffers,
      .maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic = kMaxDynamicBuffers,
      .maxDescriptorSetUpdateAfterBindTotalBuffersDynamic = 2 * kMaxDynamicBuffers,
  };
  properties.maintenance9.defaultVertexAttributeValue = VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ONE_KHR;
  properties.nested_command_buffer.maxCommandBufferNestingLevel = 64;
  properties.robustness2 = {.robustStorageBufferAccessSizeAlignment = 1, .robustUniformBufferAccessSizeAlignment = 1};
  set_uuid(properties.shader_object.shaderBinaryUUID, "Scoria shader " SCORIA_VERSION);
  properties.shader_object.shaderBinaryVersion = 1;
}

void add_diagnostic_properties(Properties& properties) {
  properties.fault.maxDeviceFaultCount = 1;
  properties.instrumentation = {.numMetrics = observe::kMetricCount, .perBasicBlockGranularity = VK_TRUE};
  properties.performance_query.allowCommandBufferQueryCopies = VK_TRUE;
}

}  // namespace

Properties device_properties(const PhysicalDevice& device) {
  // The specification asks for at least this much, even of a smaller heap.
  constexpr VkDeviceSize kLeastMaxAllocationBytes = VkDeviceSize{1} << 30;
  Properties properties{
      .core = core_properties(),
      .v11 = vulkan11_properties(std::clamp(device.heap_size_bytes(), kLeastMaxAllocationBytes, kMaxAllocationBytes)),
      .v12 = vulkan12_properties(),
      .v13 = vulkan13_properties(),
      .v14 = vulkan14_properties(),
  };
  add_graphics_properties(properties);
  add_resource_properties(properties);
  add_diagnostic_properties(properties);
  return properties;
}

}  // namespace scoria::api
