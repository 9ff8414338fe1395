#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "api/harness/gpu.h"
#include "vulkan_additions.h"

namespace scoria::test {

// A device extension, and the type of its feature structure if it has one.
struct Extension {
  const char* name;
  VkStructureType features = VK_STRUCTURE_TYPE_MAX_ENUM;
};

// Off only for API newer than the validation layer, and for misuse on purpose.
enum class Validate : bool { No, Yes };

// A chain of feature structures, filled in by the driver.
class SupportedFeatures {
 protected:
  explicit SupportedFeatures(const std::vector<Extension>& extensions) : chain_(extensions.size()) {
    static const Instance* const instance = new Instance();
    VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    for (const Extension& extension : extensions) {
      Structure& structure = chain_[info_.extensions.size()];
      info_.extensions.push_back(extension.name);
      if (extension.features == VK_STRUCTURE_TYPE_MAX_ENUM) continue;
      structure = {extension.features, features.pNext};
      features.pNext = &structure;
    }
    vkGetPhysicalDeviceFeatures2(instance->physical_device(), &features);
    info_.features = features.pNext;
  }

  GpuInfo gpu_info(Validate validate) {
    info_.validate = validate == Validate::Yes;
    return info_;
  }

 private:
  // Large enough for the features of any extension.
  struct Structure {
    VkStructureType type;
    void* next;
    std::array<VkBool32, 64> features;
  };

  std::vector<Structure> chain_;
  GpuInfo info_;
};

// A device with some extensions, and with every feature of theirs that the driver has.
class ExtendedGpu : private SupportedFeatures, public Gpu {
 public:
  explicit ExtendedGpu(const std::vector<Extension>& extensions, Validate validate = Validate::Yes)
      : SupportedFeatures(extensions), Gpu(gpu_info(validate)) {}

  // One structure of the chain of VkPhysicalDeviceProperties2.
  template <class Properties>
  Properties extension_properties(VkStructureType type) const {
    Properties properties{type};
    VkPhysicalDeviceProperties2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &properties};
    vkGetPhysicalDeviceProperties2(physical_device(), &all);
    return properties;
  }
};

}  // namespace scoria::test
