#include "gpu/instance.h"

#include <algorithm>
#include <utility>

#include "gpu/check.h"

namespace scoria::gpu {

Instance::Instance(const InstanceInfo& info) {
  const char* const validation_layer = "VK_LAYER_KHRONOS_validation";
  std::vector<const char*> extensions = info.extensions;
  extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = info.api_version};
  const VkInstanceCreateInfo create_info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                         .pApplicationInfo = &application,
                                         .enabledLayerCount = info.validate ? 1u : 0u,
                                         .ppEnabledLayerNames = &validation_layer,
                                         .enabledExtensionCount = count_of(extensions),
                                         .ppEnabledExtensionNames = extensions.data()};
  check(vkCreateInstance(&create_info, nullptr, &handle_), "vkCreateInstance");

  const auto devices = enumerate<VkPhysicalDevice>(vkEnumeratePhysicalDevices, handle_);
  if (devices.empty()) {
    vkDestroyInstance(handle_, nullptr);
    throw VulkanError(VK_ERROR_INITIALIZATION_FAILED, "the driver offers no device");
  }
  physical_device_ = devices.front();
  if (info.validate) listen_for_errors();
}

Instance::~Instance() {
  if (messenger_) VK_INSTANCE_FUNCTION(handle_, vkDestroyDebugUtilsMessengerEXT)(handle_, messenger_, nullptr);
  vkDestroyInstance(handle_, nullptr);
}

bool Instance::has_device_extension(const std::string& name) const {
  const auto extensions =
      enumerate<VkExtensionProperties>(vkEnumerateDeviceExtensionProperties, physical_device_, nullptr);
  return std::any_of(extensions.begin(), extensions.end(),
                     [&](const VkExtensionProperties& extension) { return name == extension.extensionName; });
}

std::vector<std::string> Instance::take_errors() {
  const std::lock_guard lock(errors_mutex_);
  return std::exchange(errors_, {});
}

VkBool32 Instance::on_message(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                              const VkDebugUtilsMessengerCallbackDataEXT* message, void* instance) {
  auto& self = *static_cast<Instance*>(instance);
  const std::lock_guard lock(self.errors_mutex_);
  self.errors_.emplace_back(message->pMessage);
  return VK_FALSE;
}

void Instance::listen_for_errors() {
  const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                .pfnUserCallback = on_message,
                                                .pUserData = this};
  VK_CHECK(VK_INSTANCE_FUNCTION(handle_, vkCreateDebugUtilsMessengerEXT)(handle_, &info, nullptr, &messenger_));
}

}  // namespace scoria::gpu
