// The properties of the extensions that have no file of their own.

#include "api/command/command_buffer.h"
#include "api/descriptor/descriptors.h"
#include "api/registry/chain.h"
#include "api/registry/limits.h"
#include "api/registry/properties.h"
#include "api/registry/version.h"
#include "api/resource/capture_address.h"
#include "api/resource/memory.h"
#include "format/image.h"
#include "observe/metrics.h"
#include "raster/draw.h"
#include "raster/outline.h"
#include "raster/primitives.h"
#include "raster/sample_pattern.h"

namespace scoria::api {

void fill_properties(VkPhysicalDeviceBlendOperationAdvancedPropertiesEXT& properties) {
  fill_output(properties, {
                              .advancedBlendMaxColorAttachments = raster::kMaxColorAttachments,
                              .advancedBlendIndependentBlend = VK_TRUE,
                              .advancedBlendNonPremultipliedSrcColor = VK_TRUE,
                              .advancedBlendNonPremultipliedDstColor = VK_TRUE,
                              .advancedBlendCorrelatedOverlap = VK_TRUE,
                              .advancedBlendAllOperations = VK_TRUE,
                          });
}

void fill_properties(VkPhysicalDeviceComputeShaderDerivativesPropertiesKHR& properties) {
  properties.meshAndTaskShaderDerivatives = VK_TRUE;
}

void fill_properties(VkPhysicalDeviceConservativeRasterizationPropertiesEXT& properties) {
  constexpr float kSubpixel = 1.0F / raster::kSubpixelsPerPixel;
  fill_output(properties, {
                              .primitiveOverestimationSize = raster::kUncertaintySubpixels * kSubpixel,
                              .maxExtraPrimitiveOverestimationSize = raster::kMaxExtraOverestimation,
                              .extraPrimitiveOverestimationSizeGranularity = kSubpixel,
                              .primitiveUnderestimation = VK_TRUE,
                              .conservativePointAndLineRasterization = VK_TRUE,
                              .degenerateTrianglesRasterized = VK_TRUE,
                              .fullyCoveredFragmentShaderInputVariable = VK_TRUE,
                              .conservativeRasterizationPostDepthCoverage = VK_TRUE,
                          });
}

void fill_properties(VkPhysicalDeviceCustomBorderColorPropertiesEXT& properties) {
  properties.maxCustomBorderColorSamplers = device_limits().maxSamplerAllocationCount;
}

void fill_properties(VkPhysicalDeviceDescriptorBufferPropertiesEXT& properties) {
  constexpr VkDeviceSize kRangeBytes = VkDeviceSize{1} << 32;
  const size_t image_bytes = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE);
  const size_t buffer_bytes = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
  fill_output(
      properties,
      {
          .combinedImageSamplerDescriptorSingleArray = VK_TRUE,
          .bufferlessPushDescriptors = VK_TRUE,
          .allowSamplerImageViewPostSubmitCreation = VK_TRUE,
          .descriptorBufferOffsetAlignment = kDescriptorAlignmentBytes,
          .maxDescriptorBufferBindings = kMaxDescriptorBuffers,
          .maxResourceDescriptorBufferBindings = kMaxDescriptorBuffers,
          .maxSamplerDescriptorBufferBindings = kMaxDescriptorBuffers,
          .maxEmbeddedImmutableSamplerBindings = spirv::kMaxDescriptorSets,
          .maxEmbeddedImmutableSamplers = 4096,
          .bufferCaptureReplayDescriptorDataSize = kCaptureDataBytes,
          .imageCaptureReplayDescriptorDataSize = kCaptureDataBytes,
          .imageViewCaptureReplayDescriptorDataSize = kCaptureDataBytes,
          .samplerCaptureReplayDescriptorDataSize = kCaptureDataBytes,
          .accelerationStructureCaptureReplayDescriptorDataSize = kCaptureDataBytes,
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
          .accelerationStructureDescriptorSize = descriptor_size_bytes(VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR),
          .maxSamplerDescriptorBufferRange = kRangeBytes,
          .maxResourceDescriptorBufferRange = kRangeBytes,
          .samplerDescriptorBufferAddressSpaceSize = kMaxAllocationBytes,
          .resourceDescriptorBufferAddressSpaceSize = kMaxAllocationBytes,
          .descriptorBufferAddressSpaceSize = kMaxAllocationBytes,
      });
}

void fill_properties(VkPhysicalDeviceExtendedDynamicState3PropertiesEXT& properties) {
  properties.dynamicPrimitiveTopologyUnrestricted = VK_TRUE;
}

void fill_properties(VkPhysicalDeviceExternalMemoryHostPropertiesEXT& properties) {
  properties.minImportedHostPointerAlignment = kHostPointerAlignmentBytes;
}

void fill_properties(VkPhysicalDeviceFragmentShaderBarycentricPropertiesKHR& properties) {
  properties.triStripVertexOrderIndependentOfProvokingVertex = VK_FALSE;
}

void fill_properties(VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT& properties) {
  fill_output(properties, {
                              .graphicsPipelineLibraryFastLinking = VK_TRUE,
                              .graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE,
                          });
}

void fill_properties(VkPhysicalDeviceLayeredApiPropertiesListKHR& properties) { properties.layeredApiCount = 0; }

void fill_properties(VkPhysicalDeviceLegacyVertexAttributesPropertiesEXT& properties) {
  properties.nativeUnalignedPerformance = VK_TRUE;
}

void fill_properties(VkPhysicalDeviceMaintenance7PropertiesKHR& properties) {
  fill_output(properties, {
                              .robustFragmentShadingRateAttachmentAccess = VK_TRUE,
                              .separateDepthStencilAttachmentAccess = VK_TRUE,
                              .maxDescriptorSetTotalUniformBuffersDynamic = kMaxDynamicBuffers,
                              .maxDescriptorSetTotalStorageBuffersDynamic = kMaxDynamicBuffers,
                              .maxDescriptorSetTotalBuffersDynamic = 2 * kMaxDynamicBuffers,
                              .maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic = kMaxDynamicBuffers,
                              .maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic = kMaxDynamicBuffers,
                              .maxDescriptorSetUpdateAfterBindTotalBuffersDynamic = 2 * kMaxDynamicBuffers,
                          });
}

void fill_properties(VkPhysicalDeviceMaintenance9PropertiesKHR& properties) {
  fill_output(properties, {.image2DViewOf3DSparse = VK_TRUE,
                           .defaultVertexAttributeValue = VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ONE_KHR});
}

void fill_properties(VkPhysicalDeviceMaintenance10PropertiesKHR& properties) {
  fill_output(properties, {
                              .rgba4OpaqueBlackSwizzled = VK_TRUE,
                              .resolveSrgbFormatAppliesTransferFunction = VK_TRUE,
                              .resolveSrgbFormatSupportsTransferFunctionControl = VK_TRUE,
                          });
}

void fill_properties(VkPhysicalDeviceNestedCommandBufferPropertiesEXT& properties) {
  properties.maxCommandBufferNestingLevel = 64;
}

void fill_properties(VkPhysicalDevicePerformanceQueryPropertiesKHR& properties) {
  properties.allowCommandBufferQueryCopies = VK_TRUE;
}

void fill_properties(VkPhysicalDeviceProvokingVertexPropertiesEXT& properties) {
  fill_output(properties, {
                              .provokingVertexModePerPipeline = VK_TRUE,
                              .transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE,
                          });
}

void fill_properties(VkPhysicalDeviceRobustness2PropertiesKHR& properties) {
  fill_output(properties, {.robustStorageBufferAccessSizeAlignment = 1, .robustUniformBufferAccessSizeAlignment = 1});
}

void fill_properties(VkPhysicalDeviceSampleLocationsPropertiesEXT& properties) {
  fill_output(properties, {
                              .sampleLocationSampleCounts = format::kSampleCounts,
                              .maxSampleLocationGridSize = {1, 1},
                              .sampleLocationCoordinateRange = {0, 1 - 1.0F / raster::kSampleGrid},
                              .sampleLocationSubPixelBits = raster::kSampleGridBits,
                              .variableSampleLocations = VK_TRUE,
                          });
}

void fill_properties(VkPhysicalDeviceShaderInstrumentationPropertiesARM& properties) {
  fill_output(properties, {.numMetrics = observe::kMetricCount, .perBasicBlockGranularity = VK_TRUE});
}

void fill_properties(VkPhysicalDeviceShaderObjectPropertiesEXT& properties) {
  set_uuid(properties.shaderBinaryUUID, "Scoria shader " SCORIA_VERSION);
  properties.shaderBinaryVersion = 1;
}

void fill_properties(VkPhysicalDeviceTransformFeedbackPropertiesEXT& properties) {
  fill_output(properties, {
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
                          });
}

void fill_properties(VkPhysicalDeviceVertexAttributeDivisorPropertiesEXT& properties) {
  properties.maxVertexAttribDivisor = kMaxVertexAttributeDivisor;
}

}  // namespace scoria::api
