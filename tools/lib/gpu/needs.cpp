#include "gpu/needs.h"

#include <algorithm>

namespace scoria::gpu {
namespace {

using Structure = NeededDeviceInfo::Structure;

VkBool32& member(Structure& structure, const Feature& feature) {
  return structure.features.at((feature.offset - offsetof(Structure, features)) / sizeof(VkBool32));
}

bool is_supported(VkPhysicalDevice physical_device, const Feature& feature) {
  Structure structure{feature.structure};
  VkPhysicalDeviceFeatures2 head{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &structure};
  const bool is_head = feature.structure == head.sType;
  vkGetPhysicalDeviceFeatures2(physical_device,
                               is_head ? reinterpret_cast<VkPhysicalDeviceFeatures2*>(&structure) : &head);
  return member(structure, feature);
}

// Device enables all of these that the driver has.
bool is_core(VkStructureType type) {
  return type == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2 ||
         type == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES ||
         type == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES ||
         type == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES;
}

}  // namespace

std::string find_missing(const Instance& instance, const Needs& needs) {
  for (const char* extension : needs.extensions) {
    if (!instance.has_device_extension(extension)) return extension;
  }
  for (const Feature& feature : needs.features) {
    if (!is_supported(instance.physical_device(), feature)) return feature.name;
  }
  return "";
}

NeededDeviceInfo::NeededDeviceInfo(const Needs& needs) : info_{.extensions = needs.extensions} {
  for (const Feature& feature : needs.features) {
    if (is_core(feature.structure)) continue;
    auto structure = std::find_if(chain_.begin(), chain_.end(),
                                  [&](const Structure& each) { return each.type == feature.structure; });
    if (structure == chain_.end()) {
      structure = chain_.insert(chain_.end(), {feature.structure, info_.features});
      info_.features = &*structure;
    }
    member(*structure, feature) = VK_TRUE;
  }
}

}  // namespace scoria::gpu
