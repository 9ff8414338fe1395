#pragma once

#include "vulkan_additions.h"

namespace scoria::api {

class PhysicalDevice;

// Every property that Scoria reports. Those of a promoted extension are under its core version.
struct Properties {
  VkPhysicalDeviceProperties core;
  VkPhysicalDeviceVulkan11Properties v11;
  VkPhysicalDeviceVulkan12Properties v12;
  VkPhysicalDeviceVulkan13Properties v13;
  VkPhysicalDeviceVulkan14Properties v14;

  VkPhysicalDeviceBlendOperationAdvancedPropertiesEXT advanced_blend;
  VkPhysicalDeviceComputeShaderDerivativesPropertiesKHR compute_derivatives;
  VkPhysicalDeviceCustomBorderColorPropertiesEXT custom_border_color;
  VkPhysicalDeviceDescriptorBufferPropertiesEXT descriptor_buffer;
  VkPhysicalDeviceExtendedDynamicState3PropertiesEXT dynamic_state3;
  VkPhysicalDeviceExternalMemoryHostPropertiesEXT host_memory;
  VkPhysicalDeviceFaultPropertiesKHR fault;
  VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT pipeline_library;
  VkPhysicalDeviceLegacyVertexAttributesPropertiesEXT legacy_vertex_attributes;
  VkPhysicalDeviceMaintenance7PropertiesKHR maintenance7;
  VkPhysicalDeviceMaintenance9PropertiesKHR maintenance9;
  VkPhysicalDeviceMultiDrawPropertiesEXT multi_draw;
  VkPhysicalDeviceNestedCommandBufferPropertiesEXT nested_command_buffer;
  VkPhysicalDevicePerformanceQueryPropertiesKHR performance_query;
  VkPhysicalDeviceProvokingVertexPropertiesEXT provoking_vertex;
  VkPhysicalDeviceRobustness2PropertiesEXT robustness2;
  VkPhysicalDeviceSampleLocationsPropertiesEXT sample_locations;
  VkPhysicalDeviceShaderInstrumentationPropertiesARM instrumentation;
  VkPhysicalDeviceShaderObjectPropertiesEXT shader_object;
  VkPhysicalDeviceTransformFeedbackPropertiesEXT transform_feedback;
};

// The lists of image layouts in `v14` point to constants of the driver.
Properties device_properties(const PhysicalDevice& device);

}  // namespace scoria::api
