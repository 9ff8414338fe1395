// Extensions that became part of Vulkan 1.4. Include "vulkan_additions.h", not this file.

#pragma once

#ifndef VK_KHR_map_memory2
#define VK_KHR_map_memory2 1
#define VK_KHR_MAP_MEMORY_2_SPEC_VERSION 1
#define VK_KHR_MAP_MEMORY_2_EXTENSION_NAME "VK_KHR_map_memory2"
struct VkMemoryMapInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkMemoryMapFlags flags;
  VkDeviceMemory memory;
  VkDeviceSize offset;
  VkDeviceSize size;
};
using VkMemoryUnmapFlagsKHR = VkFlags;
struct VkMemoryUnmapInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkMemoryUnmapFlagsKHR flags;
  VkDeviceMemory memory;
};
enum VkMemoryUnmapFlagBitsKHR : uint32_t {};
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_MAP_INFO_KHR = static_cast<VkStructureType>(1000271000);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_UNMAP_INFO_KHR = static_cast<VkStructureType>(1000271001);
using PFN_vkMapMemory2KHR = VkResult(VKAPI_PTR*)(VkDevice device, const VkMemoryMapInfoKHR* pMemoryMapInfo,
                                                 void** ppData);
using PFN_vkUnmapMemory2KHR = VkResult(VKAPI_PTR*)(VkDevice device, const VkMemoryUnmapInfoKHR* pMemoryUnmapInfo);
#endif

#ifndef VK_KHR_maintenance5
#define VK_KHR_maintenance5 1
#define VK_KHR_MAINTENANCE_5_SPEC_VERSION 1
#define VK_KHR_MAINTENANCE_5_EXTENSION_NAME "VK_KHR_maintenance5"
struct VkPhysicalDeviceMaintenance5FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance5;
};
struct VkPhysicalDeviceMaintenance5PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 earlyFragmentMultisampleCoverageAfterSampleCounting;
  VkBool32 earlyFragmentSampleMaskTestBeforeSampleCounting;
  VkBool32 depthStencilSwizzleOneSupport;
  VkBool32 polygonModePointSize;
  VkBool32 nonStrictSinglePixelWideLinesUseParallelogram;
  VkBool32 nonStrictWideLinesUseParallelogram;
};
struct VkRenderingAreaInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t viewMask;
  uint32_t colorAttachmentCount;
  const VkFormat* pColorAttachmentFormats;
  VkFormat depthAttachmentFormat;
  VkFormat stencilAttachmentFormat;
};
struct VkDeviceImageSubresourceInfoKHR {
  VkStructureType sType;
  const void* pNext;
  const VkImageCreateInfo* pCreateInfo;
  const VkImageSubresource2EXT* pSubresource;
};
using VkImageSubresource2KHR = VkImageSubresource2EXT;
using VkSubresourceLayout2KHR = VkSubresourceLayout2EXT;
using VkPipelineCreateFlags2KHR = VkFlags64;
using VkPipelineCreateFlagBits2KHR = VkFlags64;
inline constexpr auto VK_PIPELINE_CREATE_2_DISABLE_OPTIMIZATION_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 0);
inline constexpr auto VK_PIPELINE_CREATE_2_ALLOW_DERIVATIVES_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 1);
inline constexpr auto VK_PIPELINE_CREATE_2_DERIVATIVE_BIT_KHR = static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 2);
inline constexpr auto VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 3);
inline constexpr auto VK_PIPELINE_CREATE_2_DISPATCH_BASE_BIT_KHR = static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 4);
inline constexpr auto VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 8);
inline constexpr auto VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 9);
inline constexpr auto VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 27);
inline constexpr auto VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 30);
struct VkPipelineCreateFlags2CreateInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkPipelineCreateFlags2KHR flags;
};
using VkBufferUsageFlags2KHR = VkFlags64;
using VkBufferUsageFlagBits2KHR = VkFlags64;
inline constexpr auto VK_BUFFER_USAGE_2_TRANSFER_SRC_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 0);
inline constexpr auto VK_BUFFER_USAGE_2_TRANSFER_DST_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 1);
inline constexpr auto VK_BUFFER_USAGE_2_UNIFORM_TEXEL_BUFFER_BIT_KHR =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 2);
inline constexpr auto VK_BUFFER_USAGE_2_STORAGE_TEXEL_BUFFER_BIT_KHR =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 3);
inline constexpr auto VK_BUFFER_USAGE_2_UNIFORM_BUFFER_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 4);
inline constexpr auto VK_BUFFER_USAGE_2_STORAGE_BUFFER_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 5);
inline constexpr auto VK_BUFFER_USAGE_2_INDEX_BUFFER_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 6);
inline constexpr auto VK_BUFFER_USAGE_2_VERTEX_BUFFER_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 7);
inline constexpr auto VK_BUFFER_USAGE_2_INDIRECT_BUFFER_BIT_KHR = static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 8);
struct VkBufferUsageFlags2CreateInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkBufferUsageFlags2KHR usage;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_FEATURES_KHR =
    static_cast<VkStructureType>(1000470000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_5_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000470001);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_AREA_INFO_KHR = static_cast<VkStructureType>(1000470003);
inline constexpr auto VK_STRUCTURE_TYPE_DEVICE_IMAGE_SUBRESOURCE_INFO_KHR = static_cast<VkStructureType>(1000470004);
inline constexpr auto VK_FORMAT_A1B5G5R5_UNORM_PACK16_KHR = static_cast<VkFormat>(1000470000);
inline constexpr auto VK_FORMAT_A8_UNORM_KHR = static_cast<VkFormat>(1000470001);
inline constexpr auto VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2_KHR = VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2_KHR = VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO_KHR =
    static_cast<VkStructureType>(1000470005);
inline constexpr auto VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR = static_cast<VkStructureType>(1000470006);
inline constexpr auto VK_PIPELINE_CREATE_2_CAPTURE_STATISTICS_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 6);
inline constexpr auto VK_PIPELINE_CREATE_2_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 7);
inline constexpr auto VK_PIPELINE_CREATE_2_LINK_TIME_OPTIMIZATION_BIT_EXT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 10);
inline constexpr auto VK_PIPELINE_CREATE_2_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 23);
inline constexpr auto VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR = static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 11);
inline constexpr auto VK_PIPELINE_CREATE_2_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 25);
inline constexpr auto VK_PIPELINE_CREATE_2_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 26);
inline constexpr auto VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT_EXT = VK_PIPELINE_CREATE_2_NO_PROTECTED_ACCESS_BIT;
inline constexpr auto VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT_EXT =
    VK_PIPELINE_CREATE_2_PROTECTED_ACCESS_ONLY_BIT;
inline constexpr auto VK_PIPELINE_CREATE_2_DESCRIPTOR_BUFFER_BIT_EXT =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 29);
inline constexpr auto VK_BUFFER_USAGE_2_CONDITIONAL_RENDERING_BIT_EXT =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 9);
inline constexpr auto VK_BUFFER_USAGE_2_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 11);
inline constexpr auto VK_BUFFER_USAGE_2_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 12);
inline constexpr auto VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT_KHR =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 17);
inline constexpr auto VK_BUFFER_USAGE_2_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 21);
inline constexpr auto VK_BUFFER_USAGE_2_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 22);
inline constexpr auto VK_BUFFER_USAGE_2_PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_BIT_EXT =
    static_cast<VkBufferUsageFlagBits2KHR>(1ULL << 26);
using PFN_vkCmdBindIndexBuffer2KHR = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer, VkBuffer buffer,
                                                      VkDeviceSize offset, VkDeviceSize size, VkIndexType indexType);
using PFN_vkGetRenderingAreaGranularityKHR = void(VKAPI_PTR*)(VkDevice device,
                                                              const VkRenderingAreaInfoKHR* pRenderingAreaInfo,
                                                              VkExtent2D* pGranularity);
using PFN_vkGetDeviceImageSubresourceLayoutKHR = void(VKAPI_PTR*)(VkDevice device,
                                                                  const VkDeviceImageSubresourceInfoKHR* pInfo,
                                                                  VkSubresourceLayout2KHR* pLayout);
using PFN_vkGetImageSubresourceLayout2KHR = PFN_vkGetImageSubresourceLayout2EXT;
#endif

#ifndef VK_KHR_maintenance6
#define VK_KHR_maintenance6 1
#define VK_KHR_MAINTENANCE_6_SPEC_VERSION 1
#define VK_KHR_MAINTENANCE_6_EXTENSION_NAME "VK_KHR_maintenance6"
struct VkPhysicalDeviceMaintenance6FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance6;
};
struct VkPhysicalDeviceMaintenance6PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 blockTexelViewCompatibleMultipleLayers;
  uint32_t maxCombinedImageSamplerDescriptorCount;
  VkBool32 fragmentShadingRateClampCombinerInputs;
};
struct VkBindMemoryStatusKHR {
  VkStructureType sType;
  const void* pNext;
  VkResult* pResult;
};
struct VkBindDescriptorSetsInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t firstSet;
  uint32_t descriptorSetCount;
  const VkDescriptorSet* pDescriptorSets;
  uint32_t dynamicOffsetCount;
  const uint32_t* pDynamicOffsets;
};
struct VkPushConstantsInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkPipelineLayout layout;
  VkShaderStageFlags stageFlags;
  uint32_t offset;
  uint32_t size;
  const void* pValues;
};
struct VkPushDescriptorSetInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t set;
  uint32_t descriptorWriteCount;
  const VkWriteDescriptorSet* pDescriptorWrites;
};
struct VkPushDescriptorSetWithTemplateInfoKHR {
  VkStructureType sType;
  const void* pNext;
  VkDescriptorUpdateTemplate descriptorUpdateTemplate;
  VkPipelineLayout layout;
  uint32_t set;
  const void* pData;
};
struct VkSetDescriptorBufferOffsetsInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t firstSet;
  uint32_t setCount;
  const uint32_t* pBufferIndices;
  const VkDeviceSize* pOffsets;
};
struct VkBindDescriptorBufferEmbeddedSamplersInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderStageFlags stageFlags;
  VkPipelineLayout layout;
  uint32_t set;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES_KHR =
    static_cast<VkStructureType>(1000545000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000545001);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS_KHR = static_cast<VkStructureType>(1000545002);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_SETS_INFO_KHR = static_cast<VkStructureType>(1000545003);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_CONSTANTS_INFO_KHR = static_cast<VkStructureType>(1000545004);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_INFO_KHR = static_cast<VkStructureType>(1000545005);
inline constexpr auto VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO_KHR =
    static_cast<VkStructureType>(1000545006);
inline constexpr auto VK_STRUCTURE_TYPE_SET_DESCRIPTOR_BUFFER_OFFSETS_INFO_EXT =
    static_cast<VkStructureType>(1000545007);
inline constexpr auto VK_STRUCTURE_TYPE_BIND_DESCRIPTOR_BUFFER_EMBEDDED_SAMPLERS_INFO_EXT =
    static_cast<VkStructureType>(1000545008);
using PFN_vkCmdBindDescriptorSets2KHR = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                         const VkBindDescriptorSetsInfoKHR* pBindDescriptorSetsInfo);
using PFN_vkCmdPushConstants2KHR = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                    const VkPushConstantsInfoKHR* pPushConstantsInfo);
using PFN_vkCmdPushDescriptorSet2KHR = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                        const VkPushDescriptorSetInfoKHR* pPushDescriptorSetInfo);
using PFN_vkCmdPushDescriptorSetWithTemplate2KHR = void(VKAPI_PTR*)(
    VkCommandBuffer commandBuffer, const VkPushDescriptorSetWithTemplateInfoKHR* pPushDescriptorSetWithTemplateInfo);
using PFN_vkCmdSetDescriptorBufferOffsets2EXT = void(VKAPI_PTR*)(
    VkCommandBuffer commandBuffer, const VkSetDescriptorBufferOffsetsInfoEXT* pSetDescriptorBufferOffsetsInfo);
using PFN_vkCmdBindDescriptorBufferEmbeddedSamplers2EXT =
    void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                     const VkBindDescriptorBufferEmbeddedSamplersInfoEXT* pBindDescriptorBufferEmbeddedSamplersInfo);
#endif

#ifndef VK_EXT_host_image_copy
#define VK_EXT_host_image_copy 1
#define VK_EXT_HOST_IMAGE_COPY_SPEC_VERSION 1
#define VK_EXT_HOST_IMAGE_COPY_EXTENSION_NAME "VK_EXT_host_image_copy"
struct VkPhysicalDeviceHostImageCopyFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 hostImageCopy;
};
struct VkPhysicalDeviceHostImageCopyPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint32_t copySrcLayoutCount;
  VkImageLayout* pCopySrcLayouts;
  uint32_t copyDstLayoutCount;
  VkImageLayout* pCopyDstLayouts;
  uint8_t optimalTilingLayoutUUID[VK_UUID_SIZE];
  VkBool32 identicalMemoryTypeRequirements;
};
enum VkHostImageCopyFlagBitsEXT : uint32_t {
  VK_HOST_IMAGE_COPY_MEMCPY_BIT_EXT = 1U << 0,
};
using VkHostImageCopyFlagsEXT = VkFlags;
struct VkMemoryToImageCopyEXT {
  VkStructureType sType;
  const void* pNext;
  const void* pHostPointer;
  uint32_t memoryRowLength;
  uint32_t memoryImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};
struct VkImageToMemoryCopyEXT {
  VkStructureType sType;
  const void* pNext;
  void* pHostPointer;
  uint32_t memoryRowLength;
  uint32_t memoryImageHeight;
  VkImageSubresourceLayers imageSubresource;
  VkOffset3D imageOffset;
  VkExtent3D imageExtent;
};
struct VkCopyMemoryToImageInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlagsEXT flags;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  uint32_t regionCount;
  const VkMemoryToImageCopyEXT* pRegions;
};
struct VkCopyImageToMemoryInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlagsEXT flags;
  VkImage srcImage;
  VkImageLayout srcImageLayout;
  uint32_t regionCount;
  const VkImageToMemoryCopyEXT* pRegions;
};
struct VkCopyImageToImageInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkHostImageCopyFlagsEXT flags;
  VkImage srcImage;
  VkImageLayout srcImageLayout;
  VkImage dstImage;
  VkImageLayout dstImageLayout;
  uint32_t regionCount;
  const VkImageCopy2* pRegions;
};
struct VkHostImageLayoutTransitionInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkImage image;
  VkImageLayout oldLayout;
  VkImageLayout newLayout;
  VkImageSubresourceRange subresourceRange;
};
struct VkSubresourceHostMemcpySizeEXT {
  VkStructureType sType;
  void* pNext;
  VkDeviceSize size;
};
struct VkHostImageCopyDevicePerformanceQueryEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 optimalDeviceAccess;
  VkBool32 identicalMemoryLayout;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES_EXT =
    static_cast<VkStructureType>(1000270000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES_EXT =
    static_cast<VkStructureType>(1000270001);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY_EXT = static_cast<VkStructureType>(1000270002);
inline constexpr auto VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY_EXT = static_cast<VkStructureType>(1000270003);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO_EXT = static_cast<VkStructureType>(1000270004);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO_EXT = static_cast<VkStructureType>(1000270005);
inline constexpr auto VK_STRUCTURE_TYPE_HOST_IMAGE_LAYOUT_TRANSITION_INFO_EXT =
    static_cast<VkStructureType>(1000270006);
inline constexpr auto VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO_EXT = static_cast<VkStructureType>(1000270007);
inline constexpr auto VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE_EXT = static_cast<VkStructureType>(1000270008);
inline constexpr auto VK_STRUCTURE_TYPE_HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY_EXT =
    static_cast<VkStructureType>(1000270009);
inline constexpr auto VK_IMAGE_USAGE_HOST_TRANSFER_BIT_EXT = static_cast<VkImageUsageFlagBits>(1U << 22);
inline constexpr auto VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT_EXT =
    static_cast<VkFormatFeatureFlagBits2>(1ULL << 46);
inline constexpr auto VK_HOST_IMAGE_COPY_MEMCPY_EXT = VK_HOST_IMAGE_COPY_MEMCPY_BIT_EXT;
using PFN_vkCopyMemoryToImageEXT = VkResult(VKAPI_PTR*)(VkDevice device,
                                                        const VkCopyMemoryToImageInfoEXT* pCopyMemoryToImageInfo);
using PFN_vkCopyImageToMemoryEXT = VkResult(VKAPI_PTR*)(VkDevice device,
                                                        const VkCopyImageToMemoryInfoEXT* pCopyImageToMemoryInfo);
using PFN_vkCopyImageToImageEXT = VkResult(VKAPI_PTR*)(VkDevice device,
                                                       const VkCopyImageToImageInfoEXT* pCopyImageToImageInfo);
using PFN_vkTransitionImageLayoutEXT = VkResult(VKAPI_PTR*)(VkDevice device, uint32_t transitionCount,
                                                            const VkHostImageLayoutTransitionInfoEXT* pTransitions);
#endif

#ifndef VK_KHR_dynamic_rendering_local_read
#define VK_KHR_dynamic_rendering_local_read 1
#define VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_SPEC_VERSION 1
#define VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME "VK_KHR_dynamic_rendering_local_read"
struct VkPhysicalDeviceDynamicRenderingLocalReadFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 dynamicRenderingLocalRead;
};
struct VkRenderingAttachmentLocationInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t colorAttachmentCount;
  const uint32_t* pColorAttachmentLocations;
};
struct VkRenderingInputAttachmentIndexInfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t colorAttachmentCount;
  const uint32_t* pColorAttachmentInputIndices;
  const uint32_t* pDepthInputAttachmentIndex;
  const uint32_t* pStencilInputAttachmentIndex;
};
inline constexpr auto VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ_KHR = static_cast<VkImageLayout>(1000232000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR =
    static_cast<VkStructureType>(1000232000);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR =
    static_cast<VkStructureType>(1000232001);
inline constexpr auto VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR =
    static_cast<VkStructureType>(1000232002);
using PFN_vkCmdSetRenderingAttachmentLocationsKHR =
    void(VKAPI_PTR*)(VkCommandBuffer commandBuffer, const VkRenderingAttachmentLocationInfoKHR* pLocationInfo);
using PFN_vkCmdSetRenderingInputAttachmentIndicesKHR = void(VKAPI_PTR*)(
    VkCommandBuffer commandBuffer, const VkRenderingInputAttachmentIndexInfoKHR* pInputAttachmentIndexInfo);
#endif

#ifndef VK_KHR_shader_subgroup_rotate
#define VK_KHR_shader_subgroup_rotate 1
#define VK_KHR_SHADER_SUBGROUP_ROTATE_SPEC_VERSION 2
#define VK_KHR_SHADER_SUBGROUP_ROTATE_EXTENSION_NAME "VK_KHR_shader_subgroup_rotate"
struct VkPhysicalDeviceShaderSubgroupRotateFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderSubgroupRotate;
  VkBool32 shaderSubgroupRotateClustered;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_SUBGROUP_ROTATE_FEATURES_KHR =
    static_cast<VkStructureType>(1000416000);
inline constexpr auto VK_SUBGROUP_FEATURE_ROTATE_BIT_KHR = static_cast<VkSubgroupFeatureFlagBits>(1U << 9);
inline constexpr auto VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT_KHR = static_cast<VkSubgroupFeatureFlagBits>(1U << 10);
#endif

#ifndef VK_KHR_shader_float_controls2
#define VK_KHR_shader_float_controls2 1
#define VK_KHR_SHADER_FLOAT_CONTROLS_2_SPEC_VERSION 1
#define VK_KHR_SHADER_FLOAT_CONTROLS_2_EXTENSION_NAME "VK_KHR_shader_float_controls2"
struct VkPhysicalDeviceShaderFloatControls2FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderFloatControls2;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT_CONTROLS_2_FEATURES_KHR =
    static_cast<VkStructureType>(1000528000);
#endif

#ifndef VK_KHR_shader_expect_assume
#define VK_KHR_shader_expect_assume 1
#define VK_KHR_SHADER_EXPECT_ASSUME_SPEC_VERSION 1
#define VK_KHR_SHADER_EXPECT_ASSUME_EXTENSION_NAME "VK_KHR_shader_expect_assume"
struct VkPhysicalDeviceShaderExpectAssumeFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderExpectAssume;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_EXPECT_ASSUME_FEATURES_KHR =
    static_cast<VkStructureType>(1000544000);
#endif

#ifndef VK_KHR_vertex_attribute_divisor
#define VK_KHR_vertex_attribute_divisor 1
#define VK_KHR_VERTEX_ATTRIBUTE_DIVISOR_SPEC_VERSION 1
#define VK_KHR_VERTEX_ATTRIBUTE_DIVISOR_EXTENSION_NAME "VK_KHR_vertex_attribute_divisor"
struct VkPhysicalDeviceVertexAttributeDivisorPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t maxVertexAttribDivisor;
  VkBool32 supportsNonZeroFirstInstance;
};
using VkVertexInputBindingDivisorDescriptionKHR = VkVertexInputBindingDivisorDescriptionEXT;
using VkPipelineVertexInputDivisorStateCreateInfoKHR = VkPipelineVertexInputDivisorStateCreateInfoEXT;
using VkPhysicalDeviceVertexAttributeDivisorFeaturesKHR = VkPhysicalDeviceVertexAttributeDivisorFeaturesEXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000525000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_KHR =
    VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES_EXT;
#endif

#ifndef VK_KHR_load_store_op_none
#define VK_KHR_load_store_op_none 1
#define VK_KHR_LOAD_STORE_OP_NONE_SPEC_VERSION 1
#define VK_KHR_LOAD_STORE_OP_NONE_EXTENSION_NAME "VK_KHR_load_store_op_none"
inline constexpr auto VK_ATTACHMENT_LOAD_OP_NONE_KHR = VK_ATTACHMENT_LOAD_OP_NONE_EXT;
#endif

#ifndef VK_KHR_index_type_uint8
#define VK_KHR_index_type_uint8 1
#define VK_KHR_INDEX_TYPE_UINT8_SPEC_VERSION 1
#define VK_KHR_INDEX_TYPE_UINT8_EXTENSION_NAME "VK_KHR_index_type_uint8"
using VkPhysicalDeviceIndexTypeUint8FeaturesKHR = VkPhysicalDeviceIndexTypeUint8FeaturesEXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_EXT;
inline constexpr auto VK_INDEX_TYPE_UINT8_KHR = VK_INDEX_TYPE_UINT8_EXT;
#endif

#ifndef VK_KHR_line_rasterization
#define VK_KHR_line_rasterization 1
#define VK_KHR_LINE_RASTERIZATION_SPEC_VERSION 1
#define VK_KHR_LINE_RASTERIZATION_EXTENSION_NAME "VK_KHR_line_rasterization"
using VkPhysicalDeviceLineRasterizationFeaturesKHR = VkPhysicalDeviceLineRasterizationFeaturesEXT;
using VkPhysicalDeviceLineRasterizationPropertiesKHR = VkPhysicalDeviceLineRasterizationPropertiesEXT;
using VkPipelineRasterizationLineStateCreateInfoKHR = VkPipelineRasterizationLineStateCreateInfoEXT;
using VkLineRasterizationModeKHR = VkLineRasterizationModeEXT;
inline constexpr auto VK_LINE_RASTERIZATION_MODE_DEFAULT_KHR = VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
inline constexpr auto VK_LINE_RASTERIZATION_MODE_RECTANGULAR_KHR = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT;
inline constexpr auto VK_LINE_RASTERIZATION_MODE_BRESENHAM_KHR = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
inline constexpr auto VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_KHR =
    VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_KHR =
    VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_PROPERTIES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_PROPERTIES_EXT;
inline constexpr auto VK_DYNAMIC_STATE_LINE_STIPPLE_KHR = VK_DYNAMIC_STATE_LINE_STIPPLE_EXT;
using PFN_vkCmdSetLineStippleKHR = PFN_vkCmdSetLineStippleEXT;
#endif
