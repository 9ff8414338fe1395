#pragma once

#include <vulkan/vulkan_core.h>

#include <mutex>
#include <string>
#include <vector>

namespace scoria::gpu {

struct InstanceInfo {
  bool validate = false;
  std::vector<const char*> extensions;  // beside VK_EXT_debug_utils, which is always on
  uint32_t api_version = VK_API_VERSION_1_3;
};

// A Vulkan instance and its first physical device.
class Instance {
 public:
  explicit Instance(const InstanceInfo& info = {});
  ~Instance();
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  operator VkInstance() const { return handle_; }
  VkPhysicalDevice physical_device() const { return physical_device_; }
  bool has_device_extension(const std::string& name) const;

  // What the validation layer has objected to since the last call.
  std::vector<std::string> take_errors();

 private:
  static VkBool32 on_message(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                             const VkDebugUtilsMessengerCallbackDataEXT* message, void* instance);
  void listen_for_errors();

  VkInstance handle_ = VK_NULL_HANDLE;
  VkPhysicalDevice physical_device_ = VK_NULL_HANDLE;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
  std::mutex errors_mutex_;
  std::vector<std::string> errors_;
};

}  // namespace scoria::gpu

// An instance-level extension function: VK_INSTANCE_FUNCTION(instance, vkFooEXT)(arguments).
#define VK_INSTANCE_FUNCTION(instance, name) reinterpret_cast<PFN_##name>(vkGetInstanceProcAddr(instance, #name))
