#pragma once

#include <array>
#include <cstddef>
#include <list>
#include <string>
#include <vector>

#include "gpu/device.h"
#include "vulkan_additions.h"

namespace scoria::gpu {

// One member of a feature structure. GPU_FEATURE makes it.
struct Feature {
  const char* name;
  VkStructureType structure;
  size_t offset;
};

// What a program needs beyond that which every Vulkan 1.3 driver has.
struct Needs {
  std::vector<const char*> extensions;
  std::vector<Feature> features;

  bool empty() const { return extensions.empty() && features.empty(); }
};

// The name of the first extension or feature that the instance's device lacks; empty if it has them all.
std::string find_missing(const Instance& instance, const Needs& needs);

// A DeviceInfo that enables what is needed, and no other feature of the extensions.
class NeededDeviceInfo {
 public:
  explicit NeededDeviceInfo(const Needs& needs);
  NeededDeviceInfo(const NeededDeviceInfo&) = delete;
  NeededDeviceInfo& operator=(const NeededDeviceInfo&) = delete;

  const DeviceInfo& info() const { return info_; }

  // Large enough for any feature structure.
  struct Structure {
    VkStructureType type;
    void* next;
    std::array<VkBool32, 64> features;
  };

 private:
  std::list<Structure> chain_;
  DeviceInfo info_;
};

}  // namespace scoria::gpu

// GPU_FEATURE(VkPhysicalDeviceMeshShaderFeaturesEXT, MESH_SHADER_FEATURES_EXT, taskShader), or for Vulkan 1.0
// GPU_FEATURE(VkPhysicalDeviceFeatures2, FEATURES_2, features.sparseBinding). Name a feature of Vulkan 1.1 to 1.3 in
// VkPhysicalDeviceVulkan11Features and its like.
#define GPU_FEATURE(Structure, type, member) \
  ::scoria::gpu::Feature { #member, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##type, offsetof(Structure, member) }
