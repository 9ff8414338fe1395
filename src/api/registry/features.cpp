// Which of Vulkan's feature structures stands for which members of Features.

#include "api/registry/features.h"

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "api/registry/structure_part.h"
#include "base/error.h"

namespace scoria::api {
namespace {

#define SCORIA_FEATURES(type, group, first, last) SCORIA_STRUCTURE_PART(Features, type, group, first, last)
#define SCORIA_FEATURE(type, group, only) SCORIA_FEATURES(type, group, only, only)

constexpr StructurePart kParts[] = {
    SCORIA_FEATURES(FEATURES_2, core, robustBufferAccess, inheritedQueries),
    SCORIA_FEATURES(VULKAN_1_1_FEATURES, v11, storageBuffer16BitAccess, shaderDrawParameters),
    SCORIA_FEATURES(VULKAN_1_2_FEATURES, v12, samplerMirrorClampToEdge, subgroupBroadcastDynamicId),
    SCORIA_FEATURES(VULKAN_1_3_FEATURES, v13, robustImageAccess, maintenance4),
    SCORIA_FEATURES(VULKAN_1_4_FEATURES, v14, globalPriorityQuery, pushDescriptor),
    SCORIA_FEATURES(4444_FORMATS_FEATURES_EXT, formats_4444, formatA4R4G4B4, formatA4B4G4R4),
    SCORIA_FEATURE(ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT, feedback_loop_dynamic_state,
                   attachmentFeedbackLoopDynamicState),
    SCORIA_FEATURE(ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT, feedback_loop_layout, attachmentFeedbackLoopLayout),
    SCORIA_FEATURE(BLEND_OPERATION_ADVANCED_FEATURES_EXT, advanced_blend, advancedBlendCoherentOperations),
    SCORIA_FEATURES(BORDER_COLOR_SWIZZLE_FEATURES_EXT, border_color_swizzle, borderColorSwizzle,
                    borderColorSwizzleFromImage),
    SCORIA_FEATURE(COLOR_WRITE_ENABLE_FEATURES_EXT, color_write_enable, colorWriteEnable),
    SCORIA_FEATURES(COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR, compute_derivatives, computeDerivativeGroupQuads,
                    computeDerivativeGroupLinear),
    SCORIA_FEATURES(CONDITIONAL_RENDERING_FEATURES_EXT, conditional_rendering, conditionalRendering,
                    inheritedConditionalRendering),
    SCORIA_FEATURES(CUSTOM_BORDER_COLOR_FEATURES_EXT, custom_border_color, customBorderColors,
                    customBorderColorWithoutFormat),
    SCORIA_FEATURES(DEPTH_BIAS_CONTROL_FEATURES_EXT, depth_bias_control, depthBiasControl, depthBiasExact),
    SCORIA_FEATURE(DEPTH_CLAMP_CONTROL_FEATURES_EXT, depth_clamp_control, depthClampControl),
    SCORIA_FEATURE(DEPTH_CLAMP_ZERO_ONE_FEATURES_KHR, depth_clamp_zero_one, depthClampZeroOne),
    SCORIA_FEATURE(DEPTH_CLIP_CONTROL_FEATURES_EXT, depth_clip_control, depthClipControl),
    SCORIA_FEATURE(DEPTH_CLIP_ENABLE_FEATURES_EXT, depth_clip_enable, depthClipEnable),
    SCORIA_FEATURES(DESCRIPTOR_BUFFER_FEATURES_EXT, descriptor_buffer, descriptorBuffer,
                    descriptorBufferPushDescriptors),
    SCORIA_FEATURE(DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_FEATURES_EXT, unused_attachments,
                   dynamicRenderingUnusedAttachments),
    SCORIA_FEATURE(EXTENDED_DYNAMIC_STATE_FEATURES_EXT, dynamic_state, extendedDynamicState),
    SCORIA_FEATURES(EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT, dynamic_state2, extendedDynamicState2,
                    extendedDynamicState2PatchControlPoints),
    SCORIA_FEATURES(EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT, dynamic_state3,
                    extendedDynamicState3TessellationDomainOrigin, extendedDynamicState3ShadingRateImageEnable),
    SCORIA_FEATURES(FAULT_FEATURES_EXT, fault_ext, deviceFault, deviceFaultVendorBinary),
    SCORIA_FEATURES(FAULT_FEATURES_KHR, fault, deviceFault, deviceFaultDeviceLostOnMasked),
    SCORIA_FEATURE(GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT, pipeline_library, graphicsPipelineLibrary),
    SCORIA_FEATURES(IMAGE_2D_VIEW_OF_3D_FEATURES_EXT, view_2d_of_3d, image2DViewOf3D, sampler2DViewOf3D),
    SCORIA_FEATURE(IMAGE_VIEW_MIN_LOD_FEATURES_EXT, view_min_lod, minLod),
    SCORIA_FEATURE(INTERNALLY_SYNCHRONIZED_QUEUES_FEATURES_KHR, synchronized_queues, internallySynchronizedQueues),
    SCORIA_FEATURE(LEGACY_VERTEX_ATTRIBUTES_FEATURES_EXT, legacy_vertex_attributes, legacyVertexAttributes),
    SCORIA_FEATURE(MAINTENANCE_7_FEATURES_KHR, maintenance7, maintenance7),
    SCORIA_FEATURE(MAINTENANCE_8_FEATURES_KHR, maintenance8, maintenance8),
    SCORIA_FEATURE(MAINTENANCE_9_FEATURES_KHR, maintenance9, maintenance9),
    SCORIA_FEATURE(MEMORY_PRIORITY_FEATURES_EXT, memory_priority, memoryPriority),
    SCORIA_FEATURE(MULTI_DRAW_FEATURES_EXT, multi_draw, multiDraw),
    SCORIA_FEATURE(MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT, render_to_single_sampled,
                   multisampledRenderToSingleSampled),
    SCORIA_FEATURE(MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT, mutable_descriptor_type, mutableDescriptorType),
    SCORIA_FEATURES(NESTED_COMMAND_BUFFER_FEATURES_EXT, nested_command_buffer, nestedCommandBuffer,
                    nestedCommandBufferSimultaneousUse),
    SCORIA_FEATURE(NON_SEAMLESS_CUBE_MAP_FEATURES_EXT, non_seamless_cube_map, nonSeamlessCubeMap),
    SCORIA_FEATURE(PAGEABLE_DEVICE_LOCAL_MEMORY_FEATURES_EXT, pageable_memory, pageableDeviceLocalMemory),
    SCORIA_FEATURES(PERFORMANCE_QUERY_FEATURES_KHR, performance_query, performanceCounterQueryPools,
                    performanceCounterMultipleQueryPools),
    SCORIA_FEATURE(PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, executable_properties, pipelineExecutableInfo),
    SCORIA_FEATURE(PRESENT_ID_FEATURES_KHR, present_id, presentId),
    SCORIA_FEATURE(PRESENT_WAIT_FEATURES_KHR, present_wait, presentWait),
    SCORIA_FEATURES(PRIMITIVE_TOPOLOGY_LIST_RESTART_FEATURES_EXT, list_restart, primitiveTopologyListRestart,
                    primitiveTopologyPatchListRestart),
    SCORIA_FEATURES(PRIMITIVES_GENERATED_QUERY_FEATURES_EXT, primitives_generated_query, primitivesGeneratedQuery,
                    primitivesGeneratedQueryWithNonZeroStreams),
    SCORIA_FEATURES(PROVOKING_VERTEX_FEATURES_EXT, provoking_vertex, provokingVertexLast,
                    transformFeedbackPreservesProvokingVertex),
    SCORIA_FEATURES(RASTERIZATION_ORDER_ATTACHMENT_ACCESS_FEATURES_EXT, rasterization_order,
                    rasterizationOrderColorAttachmentAccess, rasterizationOrderStencilAttachmentAccess),
    SCORIA_FEATURES(ROBUSTNESS_2_FEATURES_KHR, robustness2, robustBufferAccess2, nullDescriptor),
    SCORIA_FEATURES(SHADER_ATOMIC_FLOAT_FEATURES_EXT, atomic_float, shaderBufferFloat32Atomics,
                    sparseImageFloat32AtomicAdd),
    SCORIA_FEATURES(SHADER_ATOMIC_FLOAT_2_FEATURES_EXT, atomic_float2, shaderBufferFloat16Atomics,
                    sparseImageFloat32AtomicMinMax),
    SCORIA_FEATURES(SHADER_CLOCK_FEATURES_KHR, shader_clock, shaderSubgroupClock, shaderDeviceClock),
    SCORIA_FEATURES(SHADER_IMAGE_ATOMIC_INT64_FEATURES_EXT, image_atomic_int64, shaderImageInt64Atomics,
                    sparseImageInt64Atomics),
    SCORIA_FEATURE(SHADER_INSTRUMENTATION_FEATURES_ARM, instrumentation, shaderInstrumentation),
    SCORIA_FEATURE(SHADER_MAXIMAL_RECONVERGENCE_FEATURES_KHR, maximal_reconvergence, shaderMaximalReconvergence),
    SCORIA_FEATURE(SHADER_OBJECT_FEATURES_EXT, shader_object, shaderObject),
    SCORIA_FEATURE(SHADER_QUAD_CONTROL_FEATURES_KHR, quad_control, shaderQuadControl),
    SCORIA_FEATURE(SHADER_RELAXED_EXTENDED_INSTRUCTION_FEATURES_KHR, relaxed_extended_instruction,
                   shaderRelaxedExtendedInstruction),
    SCORIA_FEATURE(SHADER_REPLICATED_COMPOSITES_FEATURES_EXT, replicated_composites, shaderReplicatedComposites),
    SCORIA_FEATURE(SHADER_SUBGROUP_UNIFORM_CONTROL_FLOW_FEATURES_KHR, uniform_control_flow,
                   shaderSubgroupUniformControlFlow),
    SCORIA_FEATURE(SWAPCHAIN_MAINTENANCE_1_FEATURES_KHR, swapchain_maintenance1, swapchainMaintenance1),
    SCORIA_FEATURE(TEXEL_BUFFER_ALIGNMENT_FEATURES_EXT, texel_buffer_alignment, texelBufferAlignment),
    SCORIA_FEATURES(TRANSFORM_FEEDBACK_FEATURES_EXT, transform_feedback, transformFeedback, geometryStreams),
    SCORIA_FEATURES(UNIFIED_IMAGE_LAYOUTS_FEATURES_KHR, unified_image_layouts, unifiedImageLayouts,
                    unifiedImageLayoutsVideo),
    SCORIA_FEATURE(VERTEX_INPUT_DYNAMIC_STATE_FEATURES_EXT, dynamic_vertex_input, vertexInputDynamicState),
    SCORIA_FEATURES(WORKGROUP_MEMORY_EXPLICIT_LAYOUT_FEATURES_KHR, explicit_workgroup_layout,
                    workgroupMemoryExplicitLayout, workgroupMemoryExplicitLayout16BitAccess),
    SCORIA_FEATURE(YCBCR_2_PLANE_444_FORMATS_FEATURES_EXT, ycbcr_2plane_444, ycbcr2plane444Formats),
    SCORIA_FEATURE(YCBCR_IMAGE_ARRAYS_FEATURES_EXT, ycbcr_image_arrays, ycbcrImageArrays),
    SCORIA_FEATURE(ZERO_INITIALIZE_DEVICE_MEMORY_FEATURES_EXT, zero_initialize_memory, zeroInitializeDeviceMemory),

    // The structures of promoted extensions, each of which is a run of its core version's.
    SCORIA_FEATURE(PROTECTED_MEMORY_FEATURES, v11, protectedMemory),
    SCORIA_FEATURES(16BIT_STORAGE_FEATURES, v11, storageBuffer16BitAccess, storageInputOutput16),
    SCORIA_FEATURES(VARIABLE_POINTERS_FEATURES, v11, variablePointersStorageBuffer, variablePointers),
    SCORIA_FEATURE(SAMPLER_YCBCR_CONVERSION_FEATURES, v11, samplerYcbcrConversion),
    SCORIA_FEATURES(MULTIVIEW_FEATURES, v11, multiview, multiviewTessellationShader),
    SCORIA_FEATURE(SHADER_DRAW_PARAMETERS_FEATURES, v11, shaderDrawParameters),
    SCORIA_FEATURES(VULKAN_MEMORY_MODEL_FEATURES, v12, vulkanMemoryModel,
                    vulkanMemoryModelAvailabilityVisibilityChains),
    SCORIA_FEATURE(HOST_QUERY_RESET_FEATURES, v12, hostQueryReset),
    SCORIA_FEATURE(TIMELINE_SEMAPHORE_FEATURES, v12, timelineSemaphore),
    SCORIA_FEATURES(BUFFER_DEVICE_ADDRESS_FEATURES, v12, bufferDeviceAddress, bufferDeviceAddressMultiDevice),
    SCORIA_FEATURES(8BIT_STORAGE_FEATURES, v12, storageBuffer8BitAccess, storagePushConstant8),
    SCORIA_FEATURES(SHADER_ATOMIC_INT64_FEATURES, v12, shaderBufferInt64Atomics, shaderSharedInt64Atomics),
    SCORIA_FEATURES(SHADER_FLOAT16_INT8_FEATURES, v12, shaderFloat16, shaderInt8),
    SCORIA_FEATURES(DESCRIPTOR_INDEXING_FEATURES, v12, shaderInputAttachmentArrayDynamicIndexing,
                    runtimeDescriptorArray),
    SCORIA_FEATURE(SCALAR_BLOCK_LAYOUT_FEATURES, v12, scalarBlockLayout),
    SCORIA_FEATURE(UNIFORM_BUFFER_STANDARD_LAYOUT_FEATURES, v12, uniformBufferStandardLayout),
    SCORIA_FEATURE(SHADER_SUBGROUP_EXTENDED_TYPES_FEATURES, v12, shaderSubgroupExtendedTypes),
    SCORIA_FEATURE(IMAGELESS_FRAMEBUFFER_FEATURES, v12, imagelessFramebuffer),
    SCORIA_FEATURE(SEPARATE_DEPTH_STENCIL_LAYOUTS_FEATURES, v12, separateDepthStencilLayouts),
    SCORIA_FEATURE(PRIVATE_DATA_FEATURES, v13, privateData),
    SCORIA_FEATURE(SYNCHRONIZATION_2_FEATURES, v13, synchronization2),
    SCORIA_FEATURE(TEXTURE_COMPRESSION_ASTC_HDR_FEATURES, v13, textureCompressionASTC_HDR),
    SCORIA_FEATURE(MAINTENANCE_4_FEATURES, v13, maintenance4),
    SCORIA_FEATURE(SHADER_TERMINATE_INVOCATION_FEATURES, v13, shaderTerminateInvocation),
    SCORIA_FEATURE(SHADER_DEMOTE_TO_HELPER_INVOCATION_FEATURES, v13, shaderDemoteToHelperInvocation),
    SCORIA_FEATURE(PIPELINE_CREATION_CACHE_CONTROL_FEATURES, v13, pipelineCreationCacheControl),
    SCORIA_FEATURE(ZERO_INITIALIZE_WORKGROUP_MEMORY_FEATURES, v13, shaderZeroInitializeWorkgroupMemory),
    SCORIA_FEATURE(IMAGE_ROBUSTNESS_FEATURES, v13, robustImageAccess),
    SCORIA_FEATURES(SUBGROUP_SIZE_CONTROL_FEATURES, v13, subgroupSizeControl, computeFullSubgroups),
    SCORIA_FEATURES(INLINE_UNIFORM_BLOCK_FEATURES, v13, inlineUniformBlock,
                    descriptorBindingInlineUniformBlockUpdateAfterBind),
    SCORIA_FEATURE(SHADER_INTEGER_DOT_PRODUCT_FEATURES, v13, shaderIntegerDotProduct),
    SCORIA_FEATURE(DYNAMIC_RENDERING_FEATURES, v13, dynamicRendering),
    SCORIA_FEATURE(GLOBAL_PRIORITY_QUERY_FEATURES, v14, globalPriorityQuery),
    SCORIA_FEATURE(INDEX_TYPE_UINT8_FEATURES, v14, indexTypeUint8),
    SCORIA_FEATURE(MAINTENANCE_5_FEATURES, v14, maintenance5),
    SCORIA_FEATURE(MAINTENANCE_6_FEATURES, v14, maintenance6),
    SCORIA_FEATURE(HOST_IMAGE_COPY_FEATURES, v14, hostImageCopy),
    SCORIA_FEATURES(SHADER_SUBGROUP_ROTATE_FEATURES, v14, shaderSubgroupRotate, shaderSubgroupRotateClustered),
    SCORIA_FEATURE(SHADER_FLOAT_CONTROLS_2_FEATURES, v14, shaderFloatControls2),
    SCORIA_FEATURE(SHADER_EXPECT_ASSUME_FEATURES, v14, shaderExpectAssume),
    SCORIA_FEATURE(PIPELINE_PROTECTED_ACCESS_FEATURES, v14, pipelineProtectedAccess),
    SCORIA_FEATURE(PIPELINE_ROBUSTNESS_FEATURES, v14, pipelineRobustness),
    SCORIA_FEATURES(LINE_RASTERIZATION_FEATURES, v14, rectangularLines, stippledSmoothLines),
    SCORIA_FEATURES(VERTEX_ATTRIBUTE_DIVISOR_FEATURES, v14, vertexAttributeInstanceRateDivisor,
                    vertexAttributeInstanceRateZeroDivisor),
    SCORIA_FEATURE(DYNAMIC_RENDERING_LOCAL_READ_FEATURES, v14, dynamicRenderingLocalRead),
};

void enable(const StructurePart& part, const void* values, const Features& supported, Features& enabled) {
  const auto* wanted = static_cast<const VkBool32*>(values);
  const auto* available = reinterpret_cast<const VkBool32*>(&supported) + part.offset_bytes / sizeof(VkBool32);
  auto* result = reinterpret_cast<VkBool32*>(&enabled) + part.offset_bytes / sizeof(VkBool32);
  for (uint32_t i = 0; i < part.size_bytes / sizeof(VkBool32); ++i) {
    if (wanted[i] == VK_FALSE) continue;
    if (available[i] == VK_FALSE) {
      fail(VK_ERROR_FEATURE_NOT_PRESENT, "feature %u (from 0) of the %s structure is not supported", i, part.name);
    }
    result[i] = VK_TRUE;
  }
}

}  // namespace

void write_features(const Features& features, VkPhysicalDeviceFeatures2& output) {
  output.features = features.core;
  write_parts(kParts, &features, output.pNext);
}

Features requested_features(const VkDeviceCreateInfo& info) {
  const Features supported = supported_features();
  Features enabled{};
  if (info.pEnabledFeatures != nullptr) {
    enable(*find_part(kParts, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2), info.pEnabledFeatures, supported, enabled);
  }
  for (auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link != nullptr; link = link->pNext) {
    if (const StructurePart* part = find_part(kParts, link->sType)) enable(*part, link + 1, supported, enabled);
  }
  return enabled;
}

}  // namespace scoria::api
