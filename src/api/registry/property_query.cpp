// The entry points that report a physical device's properties.

#include "api/device/physical_device.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"

namespace scoria::api {
namespace {

void get_properties(PhysicalDevice& device, VkPhysicalDeviceProperties& output) {
  output = device_properties(device).core;
}

void get_properties2(PhysicalDevice& device, VkPhysicalDeviceProperties2& output) {
  const Properties properties = device_properties(device);
  output.properties = properties.core;
  for (auto* link = static_cast<VkBaseOutStructure*>(output.pNext); link != nullptr; link = link->pNext) {
    write_property_structure(properties, *link);
  }
}

void get_multisample_properties(PhysicalDevice& /*device*/, VkSampleCountFlagBits samples,
                                VkMultisamplePropertiesEXT& output) {
  VkPhysicalDeviceSampleLocationsPropertiesEXT locations{};
  fill_properties(locations);
  const bool supported = (locations.sampleLocationSampleCounts & samples) != 0;
  output.maxSampleLocationGridSize = supported ? locations.maxSampleLocationGridSize : VkExtent2D{};
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkGetPhysicalDeviceMultisamplePropertiesEXT, get_multisample_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceProperties, get_properties),
                    SCORIA_ENTRY(vkGetPhysicalDeviceProperties2, get_properties2))

}  // namespace
}  // namespace scoria::api
