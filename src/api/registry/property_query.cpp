// Which of Vulkan's property structures stands for which members of Properties.

#include <cstddef>
#include <cstring>

#include "api/device/physical_device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"
#include "api/registry/structure_part.h"

namespace scoria::api {
namespace {

#define SCORIA_PROPERTIES(type, group, first, last) SCORIA_STRUCTURE_PART(Properties, type, group, first, last)
#define SCORIA_PROPERTY(type, group, only) SCORIA_PROPERTIES(type, group, only, only)

constexpr StructurePart kParts[] = {
    SCORIA_PROPERTIES(VULKAN_1_1_PROPERTIES, v11, deviceUUID, maxMemoryAllocationSize),
    SCORIA_PROPERTIES(VULKAN_1_2_PROPERTIES, v12, driverID, framebufferIntegerColorSampleCounts),
    SCORIA_PROPERTIES(VULKAN_1_3_PROPERTIES, v13, minSubgroupSize, maxBufferSize),
    SCORIA_PROPERTIES(VULKAN_1_4_PROPERTIES, v14, lineSubPixelPrecisionBits, defaultRobustnessImages),
    SCORIA_PROPERTIES(BLEND_OPERATION_ADVANCED_PROPERTIES_EXT, advanced_blend, advancedBlendMaxColorAttachments,
                      advancedBlendAllOperations),
    SCORIA_PROPERTY(COMPUTE_SHADER_DERIVATIVES_PROPERTIES_KHR, compute_derivatives, meshAndTaskShaderDerivatives),
    SCORIA_PROPERTY(CUSTOM_BORDER_COLOR_PROPERTIES_EXT, custom_border_color, maxCustomBorderColorSamplers),
    SCORIA_PROPERTIES(DESCRIPTOR_BUFFER_PROPERTIES_EXT, descriptor_buffer, combinedImageSamplerDescriptorSingleArray,
                      descriptorBufferAddressSpaceSize),
    SCORIA_PROPERTY(EXTENDED_DYNAMIC_STATE_3_PROPERTIES_EXT, dynamic_state3, dynamicPrimitiveTopologyUnrestricted),
    SCORIA_PROPERTY(EXTERNAL_MEMORY_HOST_PROPERTIES_EXT, host_memory, minImportedHostPointerAlignment),
    SCORIA_PROPERTY(FAULT_PROPERTIES_KHR, fault, maxDeviceFaultCount),
    SCORIA_PROPERTIES(GRAPHICS_PIPELINE_LIBRARY_PROPERTIES_EXT, pipeline_library, graphicsPipelineLibraryFastLinking,
                      graphicsPipelineLibraryIndependentInterpolationDecoration),
    SCORIA_PROPERTY(LEGACY_VERTEX_ATTRIBUTES_PROPERTIES_EXT, legacy_vertex_attributes, nativeUnalignedPerformance),
    SCORIA_PROPERTIES(MAINTENANCE_7_PROPERTIES_KHR, maintenance7, robustFragmentShadingRateAttachmentAccess,
                      maxDescriptorSetUpdateAfterBindTotalBuffersDynamic),
    SCORIA_PROPERTIES(MAINTENANCE_9_PROPERTIES_KHR, maintenance9, image2DViewOf3DSparse, defaultVertexAttributeValue),
    SCORIA_PROPERTY(MULTI_DRAW_PROPERTIES_EXT, multi_draw, maxMultiDrawCount),
    SCORIA_PROPERTY(NESTED_COMMAND_BUFFER_PROPERTIES_EXT, nested_command_buffer, maxCommandBufferNestingLevel),
    SCORIA_PROPERTY(PERFORMANCE_QUERY_PROPERTIES_KHR, performance_query, allowCommandBufferQueryCopies),
    SCORIA_PROPERTIES(PROVOKING_VERTEX_PROPERTIES_EXT, provoking_vertex, provokingVertexModePerPipeline,
                      transformFeedbackPreservesTriangleFanProvokingVertex),
    SCORIA_PROPERTIES(ROBUSTNESS_2_PROPERTIES_KHR, robustness2, robustStorageBufferAccessSizeAlignment,
                      robustUniformBufferAccessSizeAlignment),
    SCORIA_PROPERTIES(SAMPLE_LOCATIONS_PROPERTIES_EXT, sample_locations, sampleLocationSampleCounts,
                      variableSampleLocations),
    SCORIA_PROPERTIES(SHADER_INSTRUMENTATION_PROPERTIES_ARM, instrumentation, numMetrics, perBasicBlockGranularity),
    SCORIA_PROPERTIES(SHADER_OBJECT_PROPERTIES_EXT, shader_object, shaderBinaryUUID, shaderBinaryVersion),
    SCORIA_PROPERTIES(TRANSFORM_FEEDBACK_PROPERTIES_EXT, transform_feedback, maxTransformFeedbackStreams,
                      transformFeedbackDraw),

    // The structures of promoted extensions, each of which is a run of its core version's.
    SCORIA_PROPERTY(PROTECTED_MEMORY_PROPERTIES, v11, protectedNoFault),
    SCORIA_PROPERTIES(ID_PROPERTIES, v11, deviceUUID, deviceLUIDValid),
    SCORIA_PROPERTIES(SUBGROUP_PROPERTIES, v11, subgroupSize, subgroupQuadOperationsInAllStages),
    SCORIA_PROPERTIES(MAINTENANCE_3_PROPERTIES, v11, maxPerSetDescriptors, maxMemoryAllocationSize),
    SCORIA_PROPERTY(POINT_CLIPPING_PROPERTIES, v11, pointClippingBehavior),
    SCORIA_PROPERTIES(MULTIVIEW_PROPERTIES, v11, maxMultiviewViewCount, maxMultiviewInstanceIndex),
    SCORIA_PROPERTIES(DRIVER_PROPERTIES, v12, driverID, conformanceVersion),
    SCORIA_PROPERTY(TIMELINE_SEMAPHORE_PROPERTIES, v12, maxTimelineSemaphoreValueDifference),
    SCORIA_PROPERTIES(FLOAT_CONTROLS_PROPERTIES, v12, denormBehaviorIndependence, shaderRoundingModeRTZFloat64),
    SCORIA_PROPERTIES(DESCRIPTOR_INDEXING_PROPERTIES, v12, maxUpdateAfterBindDescriptorsInAllPools,
                      maxDescriptorSetUpdateAfterBindInputAttachments),
    SCORIA_PROPERTIES(SAMPLER_FILTER_MINMAX_PROPERTIES, v12, filterMinmaxSingleComponentFormats,
                      filterMinmaxImageComponentMapping),
    SCORIA_PROPERTIES(DEPTH_STENCIL_RESOLVE_PROPERTIES, v12, supportedDepthResolveModes, independentResolve),
    SCORIA_PROPERTY(MAINTENANCE_4_PROPERTIES, v13, maxBufferSize),
    SCORIA_PROPERTIES(SUBGROUP_SIZE_CONTROL_PROPERTIES, v13, minSubgroupSize, requiredSubgroupSizeStages),
    SCORIA_PROPERTIES(INLINE_UNIFORM_BLOCK_PROPERTIES, v13, maxInlineUniformBlockSize,
                      maxDescriptorSetUpdateAfterBindInlineUniformBlocks),
    SCORIA_PROPERTIES(SHADER_INTEGER_DOT_PRODUCT_PROPERTIES, v13, integerDotProduct8BitUnsignedAccelerated,
                      integerDotProductAccumulatingSaturating64BitMixedSignednessAccelerated),
    SCORIA_PROPERTIES(TEXEL_BUFFER_ALIGNMENT_PROPERTIES, v13, storageTexelBufferOffsetAlignmentBytes,
                      uniformTexelBufferOffsetSingleTexelAlignment),
    SCORIA_PROPERTIES(MAINTENANCE_5_PROPERTIES, v14, earlyFragmentMultisampleCoverageAfterSampleCounting,
                      nonStrictWideLinesUseParallelogram),
    SCORIA_PROPERTIES(MAINTENANCE_6_PROPERTIES, v14, blockTexelViewCompatibleMultipleLayers,
                      fragmentShadingRateClampCombinerInputs),
    SCORIA_PROPERTY(PUSH_DESCRIPTOR_PROPERTIES, v14, maxPushDescriptors),
    SCORIA_PROPERTIES(PIPELINE_ROBUSTNESS_PROPERTIES, v14, defaultRobustnessStorageBuffers, defaultRobustnessImages),
    SCORIA_PROPERTY(LINE_RASTERIZATION_PROPERTIES, v14, lineSubPixelPrecisionBits),
    SCORIA_PROPERTIES(VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES, v14, maxVertexAttribDivisor, supportsNonZeroFirstInstance),
    SCORIA_PROPERTY(VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES_EXT, v14, maxVertexAttribDivisor),
};

// A run is laid out as in its own structure only if it starts as well aligned as its members need.
static_assert(offsetof(Properties, v11.maxPerSetDescriptors) % alignof(VkDeviceSize) == 0);

// These members cannot be copied, as the application supplies the arrays.
template <typename Output>
void write_host_copy_properties(const VkPhysicalDeviceVulkan14Properties& properties, Output* output) {
  if (output == nullptr) return;
  OutputArray sources(&output->copySrcLayoutCount, output->pCopySrcLayouts);
  for (const VkImageLayout layout : array_of(properties.pCopySrcLayouts, properties.copySrcLayoutCount))
    sources.append(layout);
  OutputArray destinations(&output->copyDstLayoutCount, output->pCopyDstLayouts);
  for (const VkImageLayout layout : array_of(properties.pCopyDstLayouts, properties.copyDstLayoutCount))
    destinations.append(layout);
  std::memcpy(output->optimalTilingLayoutUUID, properties.optimalTilingLayoutUUID, VK_UUID_SIZE);
  output->identicalMemoryTypeRequirements = properties.identicalMemoryTypeRequirements;
}

void get_properties(PhysicalDevice& device, VkPhysicalDeviceProperties& output) {
  output = device_properties(device).core;
}

void get_properties2(PhysicalDevice& device, VkPhysicalDeviceProperties2& output) {
  const Properties properties = device_properties(device);
  output.properties = properties.core;
  write_parts(kParts, &properties, output.pNext);
  write_host_copy_properties(properties.v14,
                             find_in_chain<VkPhysicalDeviceVulkan14Properties>(
                                 output.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES));
  write_host_copy_properties(properties.v14,
                             find_in_chain<VkPhysicalDeviceHostImageCopyProperties>(
                                 output.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES));
  if (auto* layered = find_in_chain<VkPhysicalDeviceLayeredApiPropertiesListKHR>(
          output.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_LIST_KHR)) {
    layered->layeredApiCount = 0;
  }
}

void get_multisample_properties(PhysicalDevice& device, VkSampleCountFlagBits samples,
                                VkMultisamplePropertiesEXT& output) {
  const VkPhysicalDeviceSampleLocationsPropertiesEXT locations = device_properties(device).sample_locations;
  const bool supported = (locations.sampleLocationSampleCounts & samples) != 0;
  output.maxSampleLocationGridSize = supported ? locations.maxSampleLocationGridSize : VkExtent2D{};
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceMultisamplePropertiesEXT, get_multisample_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceProperties, get_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceProperties2, get_properties2))

}  // namespace
}  // namespace scoria::api
