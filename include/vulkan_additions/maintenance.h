// Maintenance extensions and other small additions. Include "vulkan_additions.h", not this file.

#pragma once

#ifndef VK_KHR_maintenance7
#define VK_KHR_maintenance7 1
#define VK_KHR_MAINTENANCE_7_SPEC_VERSION 1
#define VK_KHR_MAINTENANCE_7_EXTENSION_NAME "VK_KHR_maintenance7"
struct VkPhysicalDeviceMaintenance7FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance7;
};
struct VkPhysicalDeviceMaintenance7PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 robustFragmentShadingRateAttachmentAccess;
  VkBool32 separateDepthStencilAttachmentAccess;
  uint32_t maxDescriptorSetTotalUniformBuffersDynamic;
  uint32_t maxDescriptorSetTotalStorageBuffersDynamic;
  uint32_t maxDescriptorSetTotalBuffersDynamic;
  uint32_t maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic;
  uint32_t maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic;
  uint32_t maxDescriptorSetUpdateAfterBindTotalBuffersDynamic;
};
enum VkPhysicalDeviceLayeredApiKHR : uint32_t {
  VK_PHYSICAL_DEVICE_LAYERED_API_VULKAN_KHR = 0,
  VK_PHYSICAL_DEVICE_LAYERED_API_D3D12_KHR = 1,
  VK_PHYSICAL_DEVICE_LAYERED_API_METAL_KHR = 2,
  VK_PHYSICAL_DEVICE_LAYERED_API_OPENGL_KHR = 3,
  VK_PHYSICAL_DEVICE_LAYERED_API_OPENGLES_KHR = 4,
};
struct VkPhysicalDeviceLayeredApiPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t vendorID;
  uint32_t deviceID;
  VkPhysicalDeviceLayeredApiKHR layeredAPI;
  char deviceName[VK_MAX_PHYSICAL_DEVICE_NAME_SIZE];
};
struct VkPhysicalDeviceLayeredApiPropertiesListKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t layeredApiCount;
  VkPhysicalDeviceLayeredApiPropertiesKHR* pLayeredApis;
};
struct VkPhysicalDeviceLayeredApiVulkanPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkPhysicalDeviceProperties2 properties;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_7_FEATURES_KHR =
    static_cast<VkStructureType>(1000562000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_7_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000562001);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_LIST_KHR =
    static_cast<VkStructureType>(1000562002);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000562003);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LAYERED_API_VULKAN_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000562004);
inline constexpr auto VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR =
    static_cast<VkSubpassContents>(1000451000);
inline constexpr auto VK_RENDERING_CONTENTS_INLINE_BIT_KHR = static_cast<VkRenderingFlagBits>(1U << 4);
#endif

#ifndef VK_KHR_maintenance8
#define VK_KHR_maintenance8 1
#define VK_KHR_MAINTENANCE_8_SPEC_VERSION 1
#define VK_KHR_MAINTENANCE_8_EXTENSION_NAME "VK_KHR_maintenance8"
using VkAccessFlags3KHR = VkFlags64;
struct VkMemoryBarrierAccessFlags3KHR {
  VkStructureType sType;
  const void* pNext;
  VkAccessFlags3KHR srcAccessMask3;
  VkAccessFlags3KHR dstAccessMask3;
};
using VkAccessFlagBits3KHR = VkFlags64;
inline constexpr auto VK_ACCESS_3_NONE_KHR = static_cast<VkAccessFlagBits3KHR>(0);
struct VkPhysicalDeviceMaintenance8FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance8;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_8_FEATURES_KHR =
    static_cast<VkStructureType>(1000574000);
inline constexpr auto VK_PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR =
    static_cast<VkPipelineCacheCreateFlagBits>(1U << 3);
inline constexpr auto VK_STRUCTURE_TYPE_MEMORY_BARRIER_ACCESS_FLAGS_3_KHR = static_cast<VkStructureType>(1000574002);
inline constexpr auto VK_DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR =
    static_cast<VkDependencyFlagBits>(1U << 5);
#endif

#ifndef VK_KHR_maintenance9
#define VK_KHR_maintenance9 1
#define VK_KHR_MAINTENANCE_9_SPEC_VERSION 1
#define VK_KHR_MAINTENANCE_9_EXTENSION_NAME "VK_KHR_maintenance9"
struct VkPhysicalDeviceMaintenance9FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 maintenance9;
};
enum VkDefaultVertexAttributeValueKHR : uint32_t {
  VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ZERO_KHR = 0,
  VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ONE_KHR = 1,
};
struct VkPhysicalDeviceMaintenance9PropertiesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 image2DViewOf3DSparse;
  VkDefaultVertexAttributeValueKHR defaultVertexAttributeValue;
};
struct VkQueueFamilyOwnershipTransferPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t optimalImageTransferToQueueFamilies;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_9_FEATURES_KHR =
    static_cast<VkStructureType>(1000584000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_9_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000584001);
inline constexpr auto VK_STRUCTURE_TYPE_QUEUE_FAMILY_OWNERSHIP_TRANSFER_PROPERTIES_KHR =
    static_cast<VkStructureType>(1000584002);
inline constexpr auto VK_DEPENDENCY_ASYMMETRIC_EVENT_BIT_KHR = static_cast<VkDependencyFlagBits>(1U << 6);
enum VkQueryPoolCreateFlagBits : uint32_t {};
inline constexpr auto VK_QUERY_POOL_CREATE_RESET_BIT_KHR = static_cast<VkQueryPoolCreateFlagBits>(1U << 0);
#endif

#ifndef VK_EXT_nested_command_buffer
#define VK_EXT_nested_command_buffer 1
#define VK_EXT_NESTED_COMMAND_BUFFER_SPEC_VERSION 1
#define VK_EXT_NESTED_COMMAND_BUFFER_EXTENSION_NAME "VK_EXT_nested_command_buffer"
struct VkPhysicalDeviceNestedCommandBufferFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 nestedCommandBuffer;
  VkBool32 nestedCommandBufferRendering;
  VkBool32 nestedCommandBufferSimultaneousUse;
};
struct VkPhysicalDeviceNestedCommandBufferPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint32_t maxCommandBufferNestingLevel;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_FEATURES_EXT =
    static_cast<VkStructureType>(1000451000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_PROPERTIES_EXT =
    static_cast<VkStructureType>(1000451001);
inline constexpr auto VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_EXT =
    VK_SUBPASS_CONTENTS_INLINE_AND_SECONDARY_COMMAND_BUFFERS_KHR;
inline constexpr auto VK_RENDERING_CONTENTS_INLINE_BIT_EXT = VK_RENDERING_CONTENTS_INLINE_BIT_KHR;
#endif

#ifndef VK_KHR_unified_image_layouts
#define VK_KHR_unified_image_layouts 1
#define VK_KHR_UNIFIED_IMAGE_LAYOUTS_SPEC_VERSION 1
#define VK_KHR_UNIFIED_IMAGE_LAYOUTS_EXTENSION_NAME "VK_KHR_unified_image_layouts"
struct VkPhysicalDeviceUnifiedImageLayoutsFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 unifiedImageLayouts;
  VkBool32 unifiedImageLayoutsVideo;
};
struct VkAttachmentFeedbackLoopInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkBool32 feedbackLoopEnable;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_UNIFIED_IMAGE_LAYOUTS_FEATURES_KHR =
    static_cast<VkStructureType>(1000527000);
inline constexpr auto VK_STRUCTURE_TYPE_ATTACHMENT_FEEDBACK_LOOP_INFO_EXT = static_cast<VkStructureType>(1000527001);
#endif

#ifndef VK_KHR_internally_synchronized_queues
#define VK_KHR_internally_synchronized_queues 1
#define VK_KHR_INTERNALLY_SYNCHRONIZED_QUEUES_SPEC_VERSION 1
#define VK_KHR_INTERNALLY_SYNCHRONIZED_QUEUES_EXTENSION_NAME "VK_KHR_internally_synchronized_queues"
struct VkPhysicalDeviceInternallySynchronizedQueuesFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 internallySynchronizedQueues;
};
inline constexpr auto VK_DEVICE_QUEUE_CREATE_INTERNALLY_SYNCHRONIZED_BIT_KHR =
    static_cast<VkDeviceQueueCreateFlagBits>(1U << 2);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INTERNALLY_SYNCHRONIZED_QUEUES_FEATURES_KHR =
    static_cast<VkStructureType>(1000504000);
#endif

#ifndef VK_EXT_zero_initialize_device_memory
#define VK_EXT_zero_initialize_device_memory 1
#define VK_EXT_ZERO_INITIALIZE_DEVICE_MEMORY_SPEC_VERSION 1
#define VK_EXT_ZERO_INITIALIZE_DEVICE_MEMORY_EXTENSION_NAME "VK_EXT_zero_initialize_device_memory"
struct VkPhysicalDeviceZeroInitializeDeviceMemoryFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 zeroInitializeDeviceMemory;
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ZERO_INITIALIZE_DEVICE_MEMORY_FEATURES_EXT =
    static_cast<VkStructureType>(1000620000);
inline constexpr auto VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT = static_cast<VkMemoryAllocateFlagBits>(1U << 3);
inline constexpr auto VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT = static_cast<VkImageLayout>(1000620000);
#endif

#ifndef VK_KHR_surface_maintenance1
#define VK_KHR_surface_maintenance1 1
#define VK_KHR_SURFACE_MAINTENANCE_1_SPEC_VERSION 1
#define VK_KHR_SURFACE_MAINTENANCE_1_EXTENSION_NAME "VK_KHR_surface_maintenance1"
using VkSurfacePresentModeKHR = VkSurfacePresentModeEXT;
using VkPresentScalingFlagBitsKHR = VkPresentScalingFlagBitsEXT;
inline constexpr auto VK_PRESENT_SCALING_ONE_TO_ONE_BIT_KHR = VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT;
inline constexpr auto VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_KHR = VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT;
inline constexpr auto VK_PRESENT_SCALING_STRETCH_BIT_KHR = VK_PRESENT_SCALING_STRETCH_BIT_EXT;
using VkPresentScalingFlagsKHR = VkPresentScalingFlagsEXT;
using VkPresentGravityFlagBitsKHR = VkPresentGravityFlagBitsEXT;
inline constexpr auto VK_PRESENT_GRAVITY_MIN_BIT_KHR = VK_PRESENT_GRAVITY_MIN_BIT_EXT;
inline constexpr auto VK_PRESENT_GRAVITY_MAX_BIT_KHR = VK_PRESENT_GRAVITY_MAX_BIT_EXT;
inline constexpr auto VK_PRESENT_GRAVITY_CENTERED_BIT_KHR = VK_PRESENT_GRAVITY_CENTERED_BIT_EXT;
using VkPresentGravityFlagsKHR = VkPresentGravityFlagsEXT;
using VkSurfacePresentScalingCapabilitiesKHR = VkSurfacePresentScalingCapabilitiesEXT;
using VkSurfacePresentModeCompatibilityKHR = VkSurfacePresentModeCompatibilityEXT;
inline constexpr auto VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_KHR = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_KHR =
    VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_KHR =
    VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT;
#endif

#ifndef VK_KHR_swapchain_maintenance1
#define VK_KHR_swapchain_maintenance1 1
#define VK_KHR_SWAPCHAIN_MAINTENANCE_1_SPEC_VERSION 1
#define VK_KHR_SWAPCHAIN_MAINTENANCE_1_EXTENSION_NAME "VK_KHR_swapchain_maintenance1"
using VkPhysicalDeviceSwapchainMaintenance1FeaturesKHR = VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT;
using VkSwapchainPresentFenceInfoKHR = VkSwapchainPresentFenceInfoEXT;
using VkSwapchainPresentModesCreateInfoKHR = VkSwapchainPresentModesCreateInfoEXT;
using VkSwapchainPresentModeInfoKHR = VkSwapchainPresentModeInfoEXT;
using VkSwapchainPresentScalingCreateInfoKHR = VkSwapchainPresentScalingCreateInfoEXT;
using VkReleaseSwapchainImagesInfoKHR = VkReleaseSwapchainImagesInfoEXT;
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_KHR =
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_KHR =
    VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_KHR =
    VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_KHR =
    VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_KHR =
    VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT;
inline constexpr auto VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_KHR =
    VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT;
inline constexpr auto VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_KHR =
    VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
using PFN_vkReleaseSwapchainImagesKHR = PFN_vkReleaseSwapchainImagesEXT;
#endif
