#include "api/registry/command_names.h"

#include "vulkan_additions.h"

namespace scoria::api {
namespace {

// A row gives access to nothing until its version or extension is in api/registry/capabilities.cpp.
constexpr CommandGroup kGroups[] = {
    {VK_API_VERSION_1_1,
     {},
     "vkEnumerateInstanceVersion vkBindBufferMemory2 vkBindImageMemory2 vkGetDeviceGroupPeerMemoryFeatures "
     "vkCmdSetDeviceMask vkEnumeratePhysicalDeviceGroups vkGetImageMemoryRequirements2 "
     "vkGetBufferMemoryRequirements2 vkGetImageSparseMemoryRequirements2 vkGetPhysicalDeviceFeatures2 "
     "vkGetPhysicalDeviceProperties2 vkGetPhysicalDeviceFormatProperties2 "
     "vkGetPhysicalDeviceImageFormatProperties2 vkGetPhysicalDeviceQueueFamilyProperties2 "
     "vkGetPhysicalDeviceMemoryProperties2 vkGetPhysicalDeviceSparseImageFormatProperties2 vkTrimCommandPool "
     "vkGetDeviceQueue2 vkGetPhysicalDeviceExternalBufferProperties vkGetPhysicalDeviceExternalFenceProperties "
     "vkGetPhysicalDeviceExternalSemaphoreProperties vkCmdDispatchBase vkCreateDescriptorUpdateTemplate "
     "vkDestroyDescriptorUpdateTemplate vkUpdateDescriptorSetWithTemplate vkGetDescriptorSetLayoutSupport "
     "vkCreateSamplerYcbcrConversion vkDestroySamplerYcbcrConversion"},
    {VK_API_VERSION_1_2,
     {},
     "vkResetQueryPool vkGetSemaphoreCounterValue vkWaitSemaphores vkSignalSemaphore vkGetBufferDeviceAddress "
     "vkGetBufferOpaqueCaptureAddress vkGetDeviceMemoryOpaqueCaptureAddress vkCmdDrawIndirectCount "
     "vkCmdDrawIndexedIndirectCount vkCreateRenderPass2 vkCmdBeginRenderPass2 vkCmdNextSubpass2 "
     "vkCmdEndRenderPass2"},
    {VK_API_VERSION_1_3,
     {},
     "vkGetPhysicalDeviceToolProperties vkCreatePrivateDataSlot vkDestroyPrivateDataSlot vkSetPrivateData "
     "vkGetPrivateData vkCmdPipelineBarrier2 vkCmdWriteTimestamp2 vkQueueSubmit2 vkCmdCopyBuffer2 vkCmdCopyImage2 "
     "vkCmdCopyBufferToImage2 vkCmdCopyImageToBuffer2 vkGetDeviceBufferMemoryRequirements "
     "vkGetDeviceImageMemoryRequirements vkGetDeviceImageSparseMemoryRequirements vkCmdSetEvent2 vkCmdResetEvent2 "
     "vkCmdWaitEvents2 vkCmdBlitImage2 vkCmdResolveImage2 vkCmdBeginRendering vkCmdEndRendering vkCmdSetCullMode "
     "vkCmdSetFrontFace vkCmdSetPrimitiveTopology vkCmdSetViewportWithCount vkCmdSetScissorWithCount "
     "vkCmdBindVertexBuffers2 vkCmdSetDepthTestEnable vkCmdSetDepthWriteEnable vkCmdSetDepthCompareOp "
     "vkCmdSetDepthBoundsTestEnable vkCmdSetStencilTestEnable vkCmdSetStencilOp vkCmdSetRasterizerDiscardEnable "
     "vkCmdSetDepthBiasEnable vkCmdSetPrimitiveRestartEnable"},
    {VK_API_VERSION_1_4,
     {},
     "vkMapMemory2 vkUnmapMemory2 vkGetDeviceImageSubresourceLayout vkGetImageSubresourceLayout2 "
     "vkCopyMemoryToImage vkCopyImageToMemory vkCopyImageToImage vkTransitionImageLayout vkCmdPushDescriptorSet "
     "vkCmdPushDescriptorSetWithTemplate vkCmdBindDescriptorSets2 vkCmdPushConstants2 vkCmdPushDescriptorSet2 "
     "vkCmdPushDescriptorSetWithTemplate2 vkCmdSetLineStipple vkCmdBindIndexBuffer2 vkGetRenderingAreaGranularity "
     "vkCmdSetRenderingAttachmentLocations vkCmdSetRenderingInputAttachmentIndices"},
    {0, "VK_KHR_device_group_creation", "vkEnumeratePhysicalDeviceGroupsKHR"},
    {0, "VK_KHR_external_fence_capabilities", "vkGetPhysicalDeviceExternalFencePropertiesKHR"},
    {0, "VK_KHR_external_memory_capabilities", "vkGetPhysicalDeviceExternalBufferPropertiesKHR"},
    {0, "VK_KHR_external_semaphore_capabilities", "vkGetPhysicalDeviceExternalSemaphorePropertiesKHR"},
    {0, "VK_KHR_get_physical_device_properties2",
     "vkGetPhysicalDeviceFeatures2KHR vkGetPhysicalDeviceProperties2KHR vkGetPhysicalDeviceFormatProperties2KHR "
     "vkGetPhysicalDeviceImageFormatProperties2KHR vkGetPhysicalDeviceQueueFamilyProperties2KHR "
     "vkGetPhysicalDeviceMemoryProperties2KHR vkGetPhysicalDeviceSparseImageFormatProperties2KHR"},
    {0, "VK_EXT_debug_utils",
     "vkSetDebugUtilsObjectNameEXT vkSetDebugUtilsObjectTagEXT vkQueueBeginDebugUtilsLabelEXT "
     "vkQueueEndDebugUtilsLabelEXT vkQueueInsertDebugUtilsLabelEXT vkCmdBeginDebugUtilsLabelEXT "
     "vkCmdEndDebugUtilsLabelEXT vkCmdInsertDebugUtilsLabelEXT vkCreateDebugUtilsMessengerEXT "
     "vkDestroyDebugUtilsMessengerEXT vkSubmitDebugUtilsMessageEXT"},
    {0, "VK_KHR_surface",
     "vkDestroySurfaceKHR vkGetPhysicalDeviceSurfaceSupportKHR vkGetPhysicalDeviceSurfaceCapabilitiesKHR "
     "vkGetPhysicalDeviceSurfaceFormatsKHR vkGetPhysicalDeviceSurfacePresentModesKHR"},
    {0, "VK_KHR_get_surface_capabilities2",
     "vkGetPhysicalDeviceSurfaceCapabilities2KHR vkGetPhysicalDeviceSurfaceFormats2KHR"},
    {0, "VK_EXT_headless_surface", "vkCreateHeadlessSurfaceEXT"},
    {0, "VK_KHR_xcb_surface", "vkCreateXcbSurfaceKHR vkGetPhysicalDeviceXcbPresentationSupportKHR"},
    {0, "VK_KHR_xlib_surface", "vkCreateXlibSurfaceKHR vkGetPhysicalDeviceXlibPresentationSupportKHR"},
    {0, "VK_KHR_wayland_surface", "vkCreateWaylandSurfaceKHR vkGetPhysicalDeviceWaylandPresentationSupportKHR"},
    {0, "VK_KHR_bind_memory2", "vkBindBufferMemory2KHR vkBindImageMemory2KHR"},
    {0, "VK_KHR_buffer_device_address",
     "vkGetBufferDeviceAddressKHR vkGetBufferOpaqueCaptureAddressKHR vkGetDeviceMemoryOpaqueCaptureAddressKHR"},
    {0, "VK_KHR_calibrated_timestamps", "vkGetPhysicalDeviceCalibrateableTimeDomainsKHR vkGetCalibratedTimestampsKHR"},
    {0, "VK_KHR_copy_commands2",
     "vkCmdCopyBuffer2KHR vkCmdCopyImage2KHR vkCmdCopyBufferToImage2KHR vkCmdCopyImageToBuffer2KHR "
     "vkCmdBlitImage2KHR vkCmdResolveImage2KHR"},
    {0, "VK_KHR_create_renderpass2",
     "vkCreateRenderPass2KHR vkCmdBeginRenderPass2KHR vkCmdNextSubpass2KHR vkCmdEndRenderPass2KHR"},
    {0, "VK_KHR_descriptor_update_template",
     "vkCreateDescriptorUpdateTemplateKHR vkDestroyDescriptorUpdateTemplateKHR "
     "vkUpdateDescriptorSetWithTemplateKHR vkCmdPushDescriptorSetWithTemplateKHR"},
    {0, "VK_KHR_device_fault", "vkGetDeviceFaultReportsKHR vkGetDeviceFaultDebugInfoKHR"},
    {0, "VK_KHR_device_group",
     "vkGetDeviceGroupPeerMemoryFeaturesKHR vkCmdSetDeviceMaskKHR vkCmdDispatchBaseKHR "
     "vkGetDeviceGroupPresentCapabilitiesKHR vkGetDeviceGroupSurfacePresentModesKHR "
     "vkGetPhysicalDevicePresentRectanglesKHR vkAcquireNextImage2KHR"},
    {0, "VK_KHR_draw_indirect_count", "vkCmdDrawIndirectCountKHR vkCmdDrawIndexedIndirectCountKHR"},
    {0, "VK_KHR_dynamic_rendering", "vkCmdBeginRenderingKHR vkCmdEndRenderingKHR"},
    {0, "VK_KHR_dynamic_rendering_local_read",
     "vkCmdSetRenderingAttachmentLocationsKHR vkCmdSetRenderingInputAttachmentIndicesKHR"},
    {0, "VK_KHR_external_fence_fd", "vkImportFenceFdKHR vkGetFenceFdKHR"},
    {0, "VK_KHR_external_memory_fd", "vkGetMemoryFdKHR vkGetMemoryFdPropertiesKHR"},
    {0, "VK_KHR_external_semaphore_fd", "vkImportSemaphoreFdKHR vkGetSemaphoreFdKHR"},
    {0, "VK_KHR_get_memory_requirements2",
     "vkGetImageMemoryRequirements2KHR vkGetBufferMemoryRequirements2KHR vkGetImageSparseMemoryRequirements2KHR"},
    {0, "VK_KHR_line_rasterization", "vkCmdSetLineStippleKHR"},
    {0, "VK_KHR_maintenance1", "vkTrimCommandPoolKHR"},
    {0, "VK_KHR_maintenance3", "vkGetDescriptorSetLayoutSupportKHR"},
    {0, "VK_KHR_maintenance4",
     "vkGetDeviceBufferMemoryRequirementsKHR vkGetDeviceImageMemoryRequirementsKHR "
     "vkGetDeviceImageSparseMemoryRequirementsKHR"},
    {0, "VK_KHR_maintenance5",
     "vkCmdBindIndexBuffer2KHR vkGetRenderingAreaGranularityKHR vkGetDeviceImageSubresourceLayoutKHR "
     "vkGetImageSubresourceLayout2KHR"},
    {0, "VK_KHR_maintenance6",
     "vkCmdBindDescriptorSets2KHR vkCmdPushConstants2KHR vkCmdPushDescriptorSet2KHR "
     "vkCmdPushDescriptorSetWithTemplate2KHR vkCmdSetDescriptorBufferOffsets2EXT "
     "vkCmdBindDescriptorBufferEmbeddedSamplers2EXT"},
    {0, "VK_KHR_map_memory2", "vkMapMemory2KHR vkUnmapMemory2KHR"},
    {0, "VK_KHR_performance_query",
     "vkEnumeratePhysicalDeviceQueueFamilyPerformanceQueryCountersKHR "
     "vkGetPhysicalDeviceQueueFamilyPerformanceQueryPassesKHR vkAcquireProfilingLockKHR vkReleaseProfilingLockKHR"},
    {0, "VK_KHR_pipeline_executable_properties",
     "vkGetPipelineExecutablePropertiesKHR vkGetPipelineExecutableStatisticsKHR "
     "vkGetPipelineExecutableInternalRepresentationsKHR"},
    {0, "VK_KHR_present_wait", "vkWaitForPresentKHR"},
    {0, "VK_KHR_push_descriptor", "vkCmdPushDescriptorSetKHR vkCmdPushDescriptorSetWithTemplateKHR"},
    {0, "VK_KHR_sampler_ycbcr_conversion", "vkCreateSamplerYcbcrConversionKHR vkDestroySamplerYcbcrConversionKHR"},
    {0, "VK_KHR_swapchain",
     "vkCreateSwapchainKHR vkDestroySwapchainKHR vkGetSwapchainImagesKHR vkAcquireNextImageKHR vkQueuePresentKHR "
     "vkGetDeviceGroupPresentCapabilitiesKHR vkGetDeviceGroupSurfacePresentModesKHR "
     "vkGetPhysicalDevicePresentRectanglesKHR vkAcquireNextImage2KHR"},
    {0, "VK_KHR_swapchain_maintenance1", "vkReleaseSwapchainImagesKHR"},
    {0, "VK_KHR_synchronization2",
     "vkCmdSetEvent2KHR vkCmdResetEvent2KHR vkCmdWaitEvents2KHR vkCmdPipelineBarrier2KHR vkCmdWriteTimestamp2KHR "
     "vkQueueSubmit2KHR"},
    {0, "VK_KHR_timeline_semaphore", "vkGetSemaphoreCounterValueKHR vkWaitSemaphoresKHR vkSignalSemaphoreKHR"},
    {0, "VK_EXT_attachment_feedback_loop_dynamic_state", "vkCmdSetAttachmentFeedbackLoopEnableEXT"},
    {0, "VK_EXT_calibrated_timestamps", "vkGetPhysicalDeviceCalibrateableTimeDomainsEXT vkGetCalibratedTimestampsEXT"},
    {0, "VK_EXT_color_write_enable", "vkCmdSetColorWriteEnableEXT"},
    {0, "VK_EXT_conditional_rendering", "vkCmdBeginConditionalRenderingEXT vkCmdEndConditionalRenderingEXT"},
    {0, "VK_EXT_depth_bias_control", "vkCmdSetDepthBias2EXT"},
    {0, "VK_EXT_depth_clamp_control", "vkCmdSetDepthClampRangeEXT"},
    {0, "VK_EXT_descriptor_buffer",
     "vkGetDescriptorSetLayoutSizeEXT vkGetDescriptorSetLayoutBindingOffsetEXT vkGetDescriptorEXT "
     "vkCmdBindDescriptorBuffersEXT vkCmdSetDescriptorBufferOffsetsEXT "
     "vkCmdBindDescriptorBufferEmbeddedSamplersEXT vkGetBufferOpaqueCaptureDescriptorDataEXT "
     "vkGetImageOpaqueCaptureDescriptorDataEXT vkGetImageViewOpaqueCaptureDescriptorDataEXT "
     "vkGetSamplerOpaqueCaptureDescriptorDataEXT"},
    {0, "VK_EXT_device_fault", "vkGetDeviceFaultInfoEXT"},
    {0, "VK_EXT_extended_dynamic_state",
     "vkCmdSetCullModeEXT vkCmdSetFrontFaceEXT vkCmdSetPrimitiveTopologyEXT vkCmdSetViewportWithCountEXT "
     "vkCmdSetScissorWithCountEXT vkCmdBindVertexBuffers2EXT vkCmdSetDepthTestEnableEXT "
     "vkCmdSetDepthWriteEnableEXT vkCmdSetDepthCompareOpEXT vkCmdSetDepthBoundsTestEnableEXT "
     "vkCmdSetStencilTestEnableEXT vkCmdSetStencilOpEXT"},
    {0, "VK_EXT_extended_dynamic_state2",
     "vkCmdSetPatchControlPointsEXT vkCmdSetRasterizerDiscardEnableEXT vkCmdSetDepthBiasEnableEXT "
     "vkCmdSetLogicOpEXT vkCmdSetPrimitiveRestartEnableEXT"},
    {0, "VK_EXT_extended_dynamic_state3",
     "vkCmdSetDepthClampEnableEXT vkCmdSetPolygonModeEXT vkCmdSetRasterizationSamplesEXT vkCmdSetSampleMaskEXT "
     "vkCmdSetAlphaToCoverageEnableEXT vkCmdSetAlphaToOneEnableEXT vkCmdSetLogicOpEnableEXT "
     "vkCmdSetColorBlendEnableEXT vkCmdSetColorBlendEquationEXT vkCmdSetColorWriteMaskEXT "
     "vkCmdSetTessellationDomainOriginEXT vkCmdSetRasterizationStreamEXT vkCmdSetConservativeRasterizationModeEXT "
     "vkCmdSetExtraPrimitiveOverestimationSizeEXT vkCmdSetDepthClipEnableEXT vkCmdSetSampleLocationsEnableEXT "
     "vkCmdSetColorBlendAdvancedEXT vkCmdSetProvokingVertexModeEXT vkCmdSetLineRasterizationModeEXT "
     "vkCmdSetLineStippleEnableEXT vkCmdSetDepthClipNegativeOneToOneEXT"},
    {0, "VK_EXT_external_memory_host", "vkGetMemoryHostPointerPropertiesEXT"},
    {0, "VK_EXT_host_image_copy",
     "vkCopyMemoryToImageEXT vkCopyImageToMemoryEXT vkCopyImageToImageEXT vkTransitionImageLayoutEXT "
     "vkGetImageSubresourceLayout2EXT"},
    {0, "VK_EXT_host_query_reset", "vkResetQueryPoolEXT"},
    {0, "VK_EXT_line_rasterization", "vkCmdSetLineStippleEXT"},
    {0, "VK_EXT_multi_draw", "vkCmdDrawMultiEXT vkCmdDrawMultiIndexedEXT"},
    {0, "VK_EXT_pageable_device_local_memory", "vkSetDeviceMemoryPriorityEXT"},
    {0, "VK_EXT_private_data",
     "vkCreatePrivateDataSlotEXT vkDestroyPrivateDataSlotEXT vkSetPrivateDataEXT vkGetPrivateDataEXT"},
    {0, "VK_EXT_sample_locations", "vkCmdSetSampleLocationsEXT vkGetPhysicalDeviceMultisamplePropertiesEXT"},
    {0, "VK_EXT_shader_object",
     "vkCreateShadersEXT vkDestroyShaderEXT vkGetShaderBinaryDataEXT vkCmdBindShadersEXT vkCmdSetCullModeEXT "
     "vkCmdSetFrontFaceEXT vkCmdSetPrimitiveTopologyEXT vkCmdSetViewportWithCountEXT vkCmdSetScissorWithCountEXT "
     "vkCmdBindVertexBuffers2EXT vkCmdSetDepthTestEnableEXT vkCmdSetDepthWriteEnableEXT vkCmdSetDepthCompareOpEXT "
     "vkCmdSetDepthBoundsTestEnableEXT vkCmdSetStencilTestEnableEXT vkCmdSetStencilOpEXT vkCmdSetVertexInputEXT "
     "vkCmdSetPatchControlPointsEXT vkCmdSetRasterizerDiscardEnableEXT vkCmdSetDepthBiasEnableEXT "
     "vkCmdSetLogicOpEXT vkCmdSetPrimitiveRestartEnableEXT vkCmdSetTessellationDomainOriginEXT "
     "vkCmdSetDepthClampEnableEXT vkCmdSetPolygonModeEXT vkCmdSetRasterizationSamplesEXT vkCmdSetSampleMaskEXT "
     "vkCmdSetAlphaToCoverageEnableEXT vkCmdSetAlphaToOneEnableEXT vkCmdSetLogicOpEnableEXT "
     "vkCmdSetColorBlendEnableEXT vkCmdSetColorBlendEquationEXT vkCmdSetColorWriteMaskEXT "
     "vkCmdSetRasterizationStreamEXT vkCmdSetConservativeRasterizationModeEXT "
     "vkCmdSetExtraPrimitiveOverestimationSizeEXT vkCmdSetDepthClipEnableEXT vkCmdSetSampleLocationsEnableEXT "
     "vkCmdSetColorBlendAdvancedEXT vkCmdSetProvokingVertexModeEXT vkCmdSetLineRasterizationModeEXT "
     "vkCmdSetLineStippleEnableEXT vkCmdSetDepthClipNegativeOneToOneEXT vkCmdSetDepthClampRangeEXT "
     "vkCmdSetCoverageModulationModeNV vkCmdSetCoverageModulationTableEnableNV vkCmdSetCoverageModulationTableNV "
     "vkCmdSetCoverageReductionModeNV vkCmdSetCoverageToColorEnableNV vkCmdSetCoverageToColorLocationNV "
     "vkCmdSetRepresentativeFragmentTestEnableNV vkCmdSetShadingRateImageEnableNV vkCmdSetViewportSwizzleNV "
     "vkCmdSetViewportWScalingEnableNV"},
    {0, "VK_EXT_swapchain_maintenance1", "vkReleaseSwapchainImagesEXT"},
    {0, "VK_EXT_tooling_info", "vkGetPhysicalDeviceToolPropertiesEXT"},
    {0, "VK_EXT_transform_feedback",
     "vkCmdBindTransformFeedbackBuffersEXT vkCmdBeginTransformFeedbackEXT vkCmdEndTransformFeedbackEXT "
     "vkCmdBeginQueryIndexedEXT vkCmdEndQueryIndexedEXT vkCmdDrawIndirectByteCountEXT"},
    {0, "VK_EXT_vertex_input_dynamic_state", "vkCmdSetVertexInputEXT"},
    {0, "VK_AMD_buffer_marker", "vkCmdWriteBufferMarkerAMD vkCmdWriteBufferMarker2AMD"},
    {0, "VK_ARM_shader_instrumentation",
     "vkEnumeratePhysicalDeviceShaderInstrumentationMetricsARM vkCreateShaderInstrumentationARM "
     "vkDestroyShaderInstrumentationARM vkCmdBeginShaderInstrumentationARM vkCmdEndShaderInstrumentationARM "
     "vkGetShaderInstrumentationValuesARM vkClearShaderInstrumentationMetricsARM"},
    {0, "VK_NV_device_diagnostic_checkpoints",
     "vkCmdSetCheckpointNV vkGetQueueCheckpointDataNV vkGetQueueCheckpointData2NV"},
};

}  // namespace

std::span<const CommandGroup> command_groups() { return kGroups; }

}  // namespace scoria::api
