// Extensions of pipelines, shaders and dynamic state. Include "vulkan_additions.h", not this file.

#pragma once

#ifndef VK_EXT_shader_object
#define VK_EXT_shader_object 1
#define VK_EXT_SHADER_OBJECT_SPEC_VERSION 1
#define VK_EXT_SHADER_OBJECT_EXTENSION_NAME "VK_EXT_shader_object"
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkShaderEXT)
enum VkShaderCreateFlagBitsEXT : uint32_t {
  VK_SHADER_CREATE_LINK_STAGE_BIT_EXT = 1U << 0,
};
using VkShaderCreateFlagsEXT = VkFlags;
enum VkShaderCodeTypeEXT : uint32_t {
  VK_SHADER_CODE_TYPE_BINARY_EXT = 0,
  VK_SHADER_CODE_TYPE_SPIRV_EXT = 1,
};
struct VkPhysicalDeviceShaderObjectFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderObject;
};
struct VkPhysicalDeviceShaderObjectPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint8_t shaderBinaryUUID[VK_UUID_SIZE];
  uint32_t shaderBinaryVersion;
};
struct VkShaderCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkShaderCreateFlagsEXT flags;
  VkShaderStageFlagBits stage;
  VkShaderStageFlags nextStage;
  VkShaderCodeTypeEXT codeType;
  size_t codeSize;
  const void* pCode;
  const char* pName;
  uint32_t setLayoutCount;
  const VkDescriptorSetLayout* pSetLayouts;
  uint32_t pushConstantRangeCount;
  const VkPushConstantRange* pPushConstantRanges;
  const VkSpecializationInfo* pSpecializationInfo;
};
using VkShaderRequiredSubgroupSizeCreateInfoEXT = VkPipelineShaderStageRequiredSubgroupSizeCreateInfo;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT =
    static_cast<VkStructureType>(1000482000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_OBJECT_PROPERTIES_EXT =
    static_cast<VkStructureType>(1000482001);
inline constexpr auto VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT = static_cast<VkStructureType>(1000482002);
inline constexpr auto VK_STRUCTURE_TYPE_SHADER_REQUIRED_SUBGROUP_SIZE_CREATE_INFO_EXT =
    VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO;
inline constexpr auto VK_OBJECT_TYPE_SHADER_EXT = static_cast<VkObjectType>(1000482000);
inline constexpr auto VK_INCOMPATIBLE_SHADER_BINARY_EXT = static_cast<VkResult>(1000482000);
inline constexpr auto VK_ERROR_INCOMPATIBLE_SHADER_BINARY_EXT = VK_INCOMPATIBLE_SHADER_BINARY_EXT;
inline constexpr auto VK_SHADER_CREATE_ALLOW_VARYING_SUBGROUP_SIZE_BIT_EXT =
    static_cast<VkShaderCreateFlagBitsEXT>(1U << 1);
inline constexpr auto VK_SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT = static_cast<VkShaderCreateFlagBitsEXT>(1U << 2);
inline constexpr auto VK_SHADER_CREATE_NO_TASK_SHADER_BIT_EXT = static_cast<VkShaderCreateFlagBitsEXT>(1U << 3);
inline constexpr auto VK_SHADER_CREATE_DISPATCH_BASE_BIT_EXT = static_cast<VkShaderCreateFlagBitsEXT>(1U << 4);
using PFN_vkCreateShadersEXT = VkResult(VKAPI_PTR*)(VkDevice device, uint32_t createInfoCount,
                                                    const VkShaderCreateInfoEXT* pCreateInfos,
                                                    const VkAllocationCallbacks* pAllocator, VkShaderEXT* pShaders);
using PFN_vkDestroyShaderEXT = void(VKAPI_PTR*)(VkDevice device, VkShaderEXT shader,
                                                const VkAllocationCallbacks* pAllocator);
using PFN_vkGetShaderBinaryDataEXT = VkResult(VKAPI_PTR*)(VkDevice device, VkShaderEXT shader, size_t* pDataSize,
                                                          void* pData);
using PFN_vkCmdBindShadersEXT = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer, uint32_t stageCount,
                                                 const VkShaderStageFlagBits* pStages, const VkShaderEXT* pShaders);
#endif

#ifndef VK_EXT_attachment_feedback_loop_dynamic_state
#define VK_EXT_attachment_feedback_loop_dynamic_state 1
#define VK_EXT_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_SPEC_VERSION 1
#define VK_EXT_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_EXTENSION_NAME "VK_EXT_attachment_feedback_loop_dynamic_state"
struct VkPhysicalDeviceAttachmentFeedbackLoopDynamicStateFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 attachmentFeedbackLoopDynamicState;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_FEATURES_EXT =
    static_cast<VkStructureType>(1000524000);
inline constexpr auto VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT = static_cast<VkDynamicState>(1000524000);
using PFN_vkCmdSetAttachmentFeedbackLoopEnableEXT = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                                     VkImageAspectFlags aspectMask);
#endif

#ifndef VK_EXT_dynamic_rendering_unused_attachments
#define VK_EXT_dynamic_rendering_unused_attachments 1
#define VK_EXT_DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_SPEC_VERSION 1
#define VK_EXT_DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_EXTENSION_NAME "VK_EXT_dynamic_rendering_unused_attachments"
struct VkPhysicalDeviceDynamicRenderingUnusedAttachmentsFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 dynamicRenderingUnusedAttachments;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_FEATURES_EXT =
    static_cast<VkStructureType>(1000499000);
#endif

#ifndef VK_EXT_depth_bias_control
#define VK_EXT_depth_bias_control 1
#define VK_EXT_DEPTH_BIAS_CONTROL_SPEC_VERSION 1
#define VK_EXT_DEPTH_BIAS_CONTROL_EXTENSION_NAME "VK_EXT_depth_bias_control"
struct VkPhysicalDeviceDepthBiasControlFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 depthBiasControl;
  VkBool32 leastRepresentableValueForceUnormRepresentation;
  VkBool32 floatRepresentation;
  VkBool32 depthBiasExact;
};
struct VkDepthBiasInfoEXT {
  VkStructureType sType;
  const void* pNext;
  float depthBiasConstantFactor;
  float depthBiasClamp;
  float depthBiasSlopeFactor;
};
enum VkDepthBiasRepresentationEXT : uint32_t {
  VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT = 0,
  VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT = 1,
  VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT = 2,
};
struct VkDepthBiasRepresentationInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDepthBiasRepresentationEXT depthBiasRepresentation;
  VkBool32 depthBiasExact;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_BIAS_CONTROL_FEATURES_EXT =
    static_cast<VkStructureType>(1000283000);
inline constexpr auto VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT = static_cast<VkStructureType>(1000283001);
inline constexpr auto VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT = static_cast<VkStructureType>(1000283002);
using PFN_vkCmdSetDepthBias2EXT = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                   const VkDepthBiasInfoEXT* pDepthBiasInfo);
#endif

#ifndef VK_EXT_depth_clamp_control
#define VK_EXT_depth_clamp_control 1
#define VK_EXT_DEPTH_CLAMP_CONTROL_SPEC_VERSION 1
#define VK_EXT_DEPTH_CLAMP_CONTROL_EXTENSION_NAME "VK_EXT_depth_clamp_control"
struct VkPhysicalDeviceDepthClampControlFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 depthClampControl;
};
enum VkDepthClampModeEXT : uint32_t {
  VK_DEPTH_CLAMP_MODE_VIEWPORT_RANGE_EXT = 0,
  VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT = 1,
};
struct VkDepthClampRangeEXT {
  float minDepthClamp;
  float maxDepthClamp;
};
struct VkPipelineViewportDepthClampControlCreateInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkDepthClampModeEXT depthClampMode;
  const VkDepthClampRangeEXT* pDepthClampRange;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_CONTROL_FEATURES_EXT =
    static_cast<VkStructureType>(1000582000);
inline constexpr auto VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLAMP_CONTROL_CREATE_INFO_EXT =
    static_cast<VkStructureType>(1000582001);
inline constexpr auto VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT = static_cast<VkDynamicState>(1000582000);
using PFN_vkCmdSetDepthClampRangeEXT = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                        VkDepthClampModeEXT depthClampMode,
                                                        const VkDepthClampRangeEXT* pDepthClampRange);
#endif

#ifndef VK_EXT_legacy_vertex_attributes
#define VK_EXT_legacy_vertex_attributes 1
#define VK_EXT_LEGACY_VERTEX_ATTRIBUTES_SPEC_VERSION 1
#define VK_EXT_LEGACY_VERTEX_ATTRIBUTES_EXTENSION_NAME "VK_EXT_legacy_vertex_attributes"
struct VkPhysicalDeviceLegacyVertexAttributesFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 legacyVertexAttributes;
};
struct VkPhysicalDeviceLegacyVertexAttributesPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 nativeUnalignedPerformance;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LEGACY_VERTEX_ATTRIBUTES_FEATURES_EXT =
    static_cast<VkStructureType>(1000495000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LEGACY_VERTEX_ATTRIBUTES_PROPERTIES_EXT =
    static_cast<VkStructureType>(1000495001);
#endif

#ifndef VK_KHR_depth_clamp_zero_one
#define VK_KHR_depth_clamp_zero_one 1
#define VK_KHR_DEPTH_CLAMP_ZERO_ONE_SPEC_VERSION 1
#define VK_KHR_DEPTH_CLAMP_ZERO_ONE_EXTENSION_NAME "VK_KHR_depth_clamp_zero_one"
using VkPhysicalDeviceDepthClampZeroOneFeaturesKHR = VkPhysicalDeviceDepthClampZeroOneFeaturesEXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_ZERO_ONE_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLAMP_ZERO_ONE_FEATURES_EXT;
#endif

#ifndef VK_KHR_robustness2
#define VK_KHR_robustness2 1
#define VK_KHR_ROBUSTNESS_2_SPEC_VERSION 1
#define VK_KHR_ROBUSTNESS_2_EXTENSION_NAME "VK_KHR_robustness2"
using VkPhysicalDeviceRobustness2FeaturesKHR = VkPhysicalDeviceRobustness2FeaturesEXT;
using VkPhysicalDeviceRobustness2PropertiesKHR = VkPhysicalDeviceRobustness2PropertiesEXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_PROPERTIES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_PROPERTIES_EXT;
#endif

#ifndef VK_KHR_shader_maximal_reconvergence
#define VK_KHR_shader_maximal_reconvergence 1
#define VK_KHR_SHADER_MAXIMAL_RECONVERGENCE_SPEC_VERSION 1
#define VK_KHR_SHADER_MAXIMAL_RECONVERGENCE_EXTENSION_NAME "VK_KHR_shader_maximal_reconvergence"
struct VkPhysicalDeviceShaderMaximalReconvergenceFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderMaximalReconvergence;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_MAXIMAL_RECONVERGENCE_FEATURES_KHR =
    static_cast<VkStructureType>(1000434000);
#endif

#ifndef VK_KHR_shader_quad_control
#define VK_KHR_shader_quad_control 1
#define VK_KHR_SHADER_QUAD_CONTROL_SPEC_VERSION 1
#define VK_KHR_SHADER_QUAD_CONTROL_EXTENSION_NAME "VK_KHR_shader_quad_control"
struct VkPhysicalDeviceShaderQuadControlFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderQuadControl;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_QUAD_CONTROL_FEATURES_KHR =
    static_cast<VkStructureType>(1000235000);
#endif

#ifndef VK_KHR_shader_relaxed_extended_instruction
#define VK_KHR_shader_relaxed_extended_instruction 1
#define VK_KHR_SHADER_RELAXED_EXTENDED_INSTRUCTION_SPEC_VERSION 1
#define VK_KHR_SHADER_RELAXED_EXTENDED_INSTRUCTION_EXTENSION_NAME "VK_KHR_shader_relaxed_extended_instruction"
struct VkPhysicalDeviceShaderRelaxedExtendedInstructionFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderRelaxedExtendedInstruction;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_RELAXED_EXTENDED_INSTRUCTION_FEATURES_KHR =
    static_cast<VkStructureType>(1000558000);
#endif

#ifndef VK_KHR_compute_shader_derivatives
#define VK_KHR_compute_shader_derivatives 1
#define VK_KHR_COMPUTE_SHADER_DERIVATIVES_SPEC_VERSION 1
#define VK_KHR_COMPUTE_SHADER_DERIVATIVES_EXTENSION_NAME "VK_KHR_compute_shader_derivatives"
using VkPhysicalDeviceComputeShaderDerivativesFeaturesKHR = VkPhysicalDeviceComputeShaderDerivativesFeaturesNV;
struct VkPhysicalDeviceComputeShaderDerivativesPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 meshAndTaskShaderDerivatives;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_FEATURES_NV;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COMPUTE_SHADER_DERIVATIVES_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000511000);
#endif

#ifndef VK_EXT_shader_replicated_composites
#define VK_EXT_shader_replicated_composites 1
#define VK_EXT_SHADER_REPLICATED_COMPOSITES_SPEC_VERSION 1
#define VK_EXT_SHADER_REPLICATED_COMPOSITES_EXTENSION_NAME "VK_EXT_shader_replicated_composites"
struct VkPhysicalDeviceShaderReplicatedCompositesFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderReplicatedComposites;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_REPLICATED_COMPOSITES_FEATURES_EXT =
    static_cast<VkStructureType>(1000564000);
#endif
