#pragma once

#include <dlfcn.h>
#include <vulkan/vk_icd.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "api/harness.h"

// The driver without the loader, which would answer some questions in its place.
namespace scoria::test {

// SCORIA_TEST_DRIVER may name the manifest of another build.
inline std::string bare_library_path() {
  const std::string manifest = read_file(std::getenv("VK_DRIVER_FILES"));
  const size_t start = manifest.find('"', manifest.find(':', manifest.find("library_path"))) + 1;
  return manifest.substr(start, manifest.find('"', start) - start);
}

inline PFN_vkVoidFunction bare_function(VkInstance instance, const char* name) {
  static void* const library = dlopen(bare_library_path().c_str(), RTLD_NOW);
  static const auto look_up =
      reinterpret_cast<PFN_vk_icdGetInstanceProcAddr>(dlsym(library, "vk_icdGetInstanceProcAddr"));
  REQUIRE(look_up != nullptr);
  return look_up(instance, name);
}

#define BARE(instance, name) reinterpret_cast<PFN_##name>(bare_function(instance, #name))

class BareInstance {
 public:
  explicit BareInstance(uint32_t version = VK_API_VERSION_1_3, const std::vector<const char*>& extensions = {}) {
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = version};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application,
                                    .enabledExtensionCount = count_of(extensions),
                                    .ppEnabledExtensionNames = extensions.data()};
    VK_CHECK(BARE(nullptr, vkCreateInstance)(&info, nullptr, &handle_));
    physical_device_ = enumerate<VkPhysicalDevice>(BARE(handle_, vkEnumeratePhysicalDevices), handle_).at(0);
  }
  ~BareInstance() {
    for (const VkDevice device : devices_) BARE(handle_, vkDestroyDevice)(device, nullptr);
    BARE(handle_, vkDestroyInstance)(handle_, nullptr);
  }
  BareInstance(const BareInstance&) = delete;
  BareInstance& operator=(const BareInstance&) = delete;

  operator VkInstance() const { return handle_; }
  VkPhysicalDevice physical_device() const { return physical_device_; }

  // With one queue. It points to `extensions`.
  static VkDeviceCreateInfo device_info(const std::vector<const char*>& extensions, const void* features = nullptr) {
    static constexpr float kPriority = 1;
    static constexpr VkDeviceQueueCreateInfo kQueue{
        VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &kPriority};
    return {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
            .pNext = features,
            .queueCreateInfoCount = 1,
            .pQueueCreateInfos = &kQueue,
            .enabledExtensionCount = count_of(extensions),
            .ppEnabledExtensionNames = extensions.data()};
  }

  VkResult try_device(const VkDeviceCreateInfo& info) {
    VkDevice device = VK_NULL_HANDLE;
    const VkResult result = BARE(handle_, vkCreateDevice)(physical_device_, &info, nullptr, &device);
    if (result == VK_SUCCESS) devices_.push_back(device);
    return result;
  }

  VkDevice device(const std::vector<const char*>& extensions = {}) {
    VK_CHECK(try_device(device_info(extensions)));
    return devices_.back();
  }

 private:
  VkInstance handle_ = VK_NULL_HANDLE;
  VkPhysicalDevice physical_device_ = VK_NULL_HANDLE;
  std::vector<VkDevice> devices_;
};

}  // namespace scoria::test
