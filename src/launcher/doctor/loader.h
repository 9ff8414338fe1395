#pragma once

#include <vulkan/vulkan_core.h>

#include <string>
#include <vector>

namespace scoria::launcher {

// The Vulkan loader that a program would get, and an instance made with it. The launcher does not link to a loader,
// so that it can tell of a missing one. Failures throw std::runtime_error.
class Loader {
 public:
  Loader();
  ~Loader();
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

  std::string path() const;
  uint32_t version() const;

  // Creates the instance. Empty if there is no driver.
  std::vector<VkPhysicalDevice> find_devices();
  VkPhysicalDeviceProperties properties(VkPhysicalDevice device) const;
  // What drivers have told the instance's messenger since find_devices, from warnings up.
  const std::vector<std::string>& complaints() const { return complaints_; }

  PFN_vkVoidFunction function(const char* name) const { return find_function_(instance_, name); }

 private:
  PFN_vkGetInstanceProcAddr find_function_;
  VkInstance instance_ = VK_NULL_HANDLE;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
  std::vector<std::string> complaints_;
};

void check(VkResult result, const char* command);

}  // namespace scoria::launcher

#define SCORIA_VULKAN(loader, name) reinterpret_cast<PFN_##name>((loader).function(#name))
