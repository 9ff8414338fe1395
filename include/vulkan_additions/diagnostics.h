// Extensions that look inside the device. Include "vulkan_additions.h", not this file.

#pragma once

#ifndef VK_KHR_calibrated_timestamps
#define VK_KHR_calibrated_timestamps 1
#define VK_KHR_CALIBRATED_TIMESTAMPS_SPEC_VERSION 1
#define VK_KHR_CALIBRATED_TIMESTAMPS_EXTENSION_NAME "VK_KHR_calibrated_timestamps"
using VkTimeDomainKHR = VkTimeDomainEXT;
inline constexpr auto VK_TIME_DOMAIN_DEVICE_KHR = VK_TIME_DOMAIN_DEVICE_EXT;
inline constexpr auto VK_TIME_DOMAIN_CLOCK_MONOTONIC_KHR = VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT;
inline constexpr auto VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_KHR = VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT;
inline constexpr auto VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_KHR = VK_TIME_DOMAIN_QUERY_PERFORMANCE_COUNTER_EXT;
using VkCalibratedTimestampInfoKHR = VkCalibratedTimestampInfoEXT;
inline constexpr auto VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_KHR = VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT;
using PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsKHR = PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsEXT;
using PFN_vkGetCalibratedTimestampsKHR = PFN_vkGetCalibratedTimestampsEXT;
#endif

#ifndef VK_KHR_device_fault
#define VK_KHR_device_fault 1
#define VK_KHR_DEVICE_FAULT_SPEC_VERSION 1
#define VK_KHR_DEVICE_FAULT_EXTENSION_NAME "VK_KHR_device_fault"
struct VkPhysicalDeviceFaultFeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 deviceFault;
  VkBool32 deviceFaultVendorBinary;
  VkBool32 deviceFaultReportMasked;
  VkBool32 deviceFaultDeviceLostOnMasked;
};
struct VkPhysicalDeviceFaultPropertiesKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t maxDeviceFaultCount;
};
using VkDeviceFaultFlagsKHR = VkFlags;
struct VkDeviceFaultInfoKHR {
  VkStructureType sType;
  void* pNext;
  VkDeviceFaultFlagsKHR flags;
  uint64_t groupId;
  char description[VK_MAX_DESCRIPTION_SIZE];
  VkDeviceFaultAddressInfoEXT faultAddressInfo;
  VkDeviceFaultAddressInfoEXT instructionAddressInfo;
  VkDeviceFaultVendorInfoEXT vendorInfo;
};
struct VkDeviceFaultDebugInfoKHR {
  VkStructureType sType;
  void* pNext;
  uint32_t vendorBinarySize;
  void* pVendorBinaryData;
};
using VkDeviceFaultAddressInfoKHR = VkDeviceFaultAddressInfoEXT;
using VkDeviceFaultAddressTypeKHR = VkDeviceFaultAddressTypeEXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_NONE_KHR = VK_DEVICE_FAULT_ADDRESS_TYPE_NONE_EXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_KHR = VK_DEVICE_FAULT_ADDRESS_TYPE_READ_INVALID_EXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_KHR = VK_DEVICE_FAULT_ADDRESS_TYPE_WRITE_INVALID_EXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_EXECUTE_INVALID_KHR =
    VK_DEVICE_FAULT_ADDRESS_TYPE_EXECUTE_INVALID_EXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_UNKNOWN_KHR =
    VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_UNKNOWN_EXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_INVALID_KHR =
    VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_INVALID_EXT;
inline constexpr auto VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_FAULT_KHR =
    VK_DEVICE_FAULT_ADDRESS_TYPE_INSTRUCTION_POINTER_FAULT_EXT;
using VkDeviceFaultVendorInfoKHR = VkDeviceFaultVendorInfoEXT;
using VkDeviceFaultVendorBinaryHeaderVersionKHR = VkDeviceFaultVendorBinaryHeaderVersionEXT;
inline constexpr auto VK_DEVICE_FAULT_VENDOR_BINARY_HEADER_VERSION_ONE_KHR =
    VK_DEVICE_FAULT_VENDOR_BINARY_HEADER_VERSION_ONE_EXT;
using VkDeviceFaultVendorBinaryHeaderVersionOneKHR = VkDeviceFaultVendorBinaryHeaderVersionOneEXT;
enum VkDeviceFaultFlagBitsKHR : uint32_t {
  VK_DEVICE_FAULT_FLAG_DEVICE_LOST_KHR = 1U << 0,
  VK_DEVICE_FAULT_FLAG_MEMORY_ADDRESS_KHR = 1U << 1,
  VK_DEVICE_FAULT_FLAG_INSTRUCTION_ADDRESS_KHR = 1U << 2,
  VK_DEVICE_FAULT_FLAG_VENDOR_KHR = 1U << 3,
  VK_DEVICE_FAULT_FLAG_WATCHDOG_TIMEOUT_KHR = 1U << 4,
  VK_DEVICE_FAULT_FLAG_OVERFLOW_KHR = 1U << 5,
};
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_KHR = static_cast<VkStructureType>(1000573000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_PROPERTIES_KHR = static_cast<VkStructureType>(1000573001);
inline constexpr auto VK_STRUCTURE_TYPE_DEVICE_FAULT_INFO_KHR = static_cast<VkStructureType>(1000573002);
inline constexpr auto VK_STRUCTURE_TYPE_DEVICE_FAULT_DEBUG_INFO_KHR = static_cast<VkStructureType>(1000573003);
using PFN_vkGetDeviceFaultReportsKHR = VkResult(VKAPI_PTR*)(VkDevice device, uint64_t timeout, uint32_t* pFaultCounts,
                                                            VkDeviceFaultInfoKHR* pFaultInfo);
using PFN_vkGetDeviceFaultDebugInfoKHR = VkResult(VKAPI_PTR*)(VkDevice device, VkDeviceFaultDebugInfoKHR* pDebugInfo);
#endif

#ifndef VK_ARM_shader_instrumentation
#define VK_ARM_shader_instrumentation 1
#define VK_ARM_SHADER_INSTRUMENTATION_SPEC_VERSION 1
#define VK_ARM_SHADER_INSTRUMENTATION_EXTENSION_NAME "VK_ARM_shader_instrumentation"
struct VkPhysicalDeviceShaderInstrumentationFeaturesARM {
  VkStructureType sType;
  void* pNext;
  VkBool32 shaderInstrumentation;
};
struct VkPhysicalDeviceShaderInstrumentationPropertiesARM {
  VkStructureType sType;
  void* pNext;
  uint32_t numMetrics;
  VkBool32 perBasicBlockGranularity;
};
struct VkShaderInstrumentationCreateInfoARM {
  VkStructureType sType;
  void* pNext;
};
struct VkShaderInstrumentationMetricDescriptionARM {
  VkStructureType sType;
  void* pNext;
  char name[VK_MAX_DESCRIPTION_SIZE];
  char description[VK_MAX_DESCRIPTION_SIZE];
};
struct VkShaderInstrumentationMetricDataHeaderARM {
  uint32_t resultIndex;
  uint32_t resultSubIndex;
  VkShaderStageFlags stages;
  uint32_t basicBlockIndex;
};
VK_DEFINE_NON_DISPATCHABLE_HANDLE(VkShaderInstrumentationARM)
using VkShaderInstrumentationValuesFlagsARM = VkFlags;
inline constexpr auto VK_OBJECT_TYPE_SHADER_INSTRUMENTATION_ARM = static_cast<VkObjectType>(1000607000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_FEATURES_ARM =
    static_cast<VkStructureType>(1000607000);
inline constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INSTRUMENTATION_PROPERTIES_ARM =
    static_cast<VkStructureType>(1000607001);
inline constexpr auto VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_CREATE_INFO_ARM =
    static_cast<VkStructureType>(1000607002);
inline constexpr auto VK_STRUCTURE_TYPE_SHADER_INSTRUMENTATION_METRIC_DESCRIPTION_ARM =
    static_cast<VkStructureType>(1000607003);
inline constexpr auto VK_PIPELINE_CREATE_2_INSTRUMENT_SHADERS_BIT_ARM =
    static_cast<VkPipelineCreateFlagBits2KHR>(1ULL << 39);
inline constexpr auto VK_SHADER_CREATE_INSTRUMENT_SHADER_BIT_ARM = static_cast<VkShaderCreateFlagBitsEXT>(1U << 11);
using PFN_vkEnumeratePhysicalDeviceShaderInstrumentationMetricsARM =
    VkResult(VKAPI_PTR*)(VkPhysicalDevice physicalDevice, uint32_t* pDescriptionCount,
                         VkShaderInstrumentationMetricDescriptionARM* pDescriptions);
using PFN_vkCreateShaderInstrumentationARM =
    VkResult(VKAPI_PTR*)(VkDevice device, const VkShaderInstrumentationCreateInfoARM* pCreateInfo,
                         const VkAllocationCallbacks* pAllocator, VkShaderInstrumentationARM* pInstrumentation);
using PFN_vkDestroyShaderInstrumentationARM = void(VKAPI_PTR*)(VkDevice device,
                                                               VkShaderInstrumentationARM instrumentation,
                                                               const VkAllocationCallbacks* pAllocator);
using PFN_vkCmdBeginShaderInstrumentationARM = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer,
                                                                VkShaderInstrumentationARM instrumentation);
using PFN_vkCmdEndShaderInstrumentationARM = void(VKAPI_PTR*)(VkCommandBuffer commandBuffer);
using PFN_vkGetShaderInstrumentationValuesARM = VkResult(VKAPI_PTR*)(VkDevice device,
                                                                     VkShaderInstrumentationARM instrumentation,
                                                                     uint32_t* pMetricBlockCount, void* pMetricValues,
                                                                     VkShaderInstrumentationValuesFlagsARM flags);
using PFN_vkClearShaderInstrumentationMetricsARM = void(VKAPI_PTR*)(VkDevice device,
                                                                    VkShaderInstrumentationARM instrumentation);
#endif
