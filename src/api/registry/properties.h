#pragma once

#include <cstdint>
#include <string_view>

#include "api/registry/generated/extension_properties.h"

namespace scoria::api {

class PhysicalDevice;

// The properties of the core versions, which include those of promoted extensions. Any other extension's come from its
// overload of fill_properties().
struct Properties {
  VkPhysicalDeviceProperties core;
  VkPhysicalDeviceVulkan11Properties v11;
  VkPhysicalDeviceVulkan12Properties v12;
  VkPhysicalDeviceVulkan13Properties v13;
  VkPhysicalDeviceVulkan14Properties v14;
};

// The lists of image layouts in `v14` point to constants of the driver.
Properties device_properties(const PhysicalDevice& device);

// Fills one structure of a VkPhysicalDeviceProperties2 chain, or leaves it alone if it is unknown. Generated.
void write_property_structure(const Properties& properties, VkBaseOutStructure& link);

void set_driver_uuid(uint8_t (&uuid)[VK_UUID_SIZE]);
// Derives a UUID from a name.
void set_uuid(uint8_t (&uuid)[VK_UUID_SIZE], std::string_view name);

}  // namespace scoria::api
