#include "launcher/doctor/loader.h"

#include <stdexcept>

#include "base/text.h"
#include "platform/os/library.h"

namespace scoria::launcher {
namespace {

VkBool32 keep_complaint(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/, VkDebugUtilsMessageTypeFlagsEXT /*types*/,
                        const VkDebugUtilsMessengerCallbackDataEXT* data, void* complaints) {
  static_cast<std::vector<std::string>*>(complaints)->emplace_back(data->pMessage);
  return VK_FALSE;
}

}  // namespace

void check(VkResult result, const char* command) {
  if (result < VK_SUCCESS) throw std::runtime_error(format_text("%s fails with VkResult %d", command, result));
}

Loader::Loader() {
  const os::Library library = os::Library::load("libvulkan.so.1");
  find_function_ = library ? library.find<PFN_vkGetInstanceProcAddr>("vkGetInstanceProcAddr") : nullptr;
  if (find_function_ == nullptr) throw std::runtime_error(os::Library::last_error());
}

Loader::~Loader() {
  if (instance_ == VK_NULL_HANDLE) return;
  SCORIA_VULKAN(*this, vkDestroyDebugUtilsMessengerEXT)(instance_, messenger_, nullptr);
  SCORIA_VULKAN(*this, vkDestroyInstance)(instance_, nullptr);
}

std::string Loader::path() const {
  const std::optional<os::LoadedFile> file = os::loaded_file_at(reinterpret_cast<const void*>(find_function_));
  return file ? file->path : "libvulkan.so.1";
}

uint32_t Loader::version() const {
  uint32_t version = VK_API_VERSION_1_0;
  if (const auto get = SCORIA_VULKAN(*this, vkEnumerateInstanceVersion)) get(&version);
  return version;
}

std::vector<VkPhysicalDevice> Loader::find_devices() {
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = version()};
  const char* const extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pApplicationInfo = &application,
                                  .enabledExtensionCount = 1,
                                  .ppEnabledExtensionNames = &extension};
  VkInstance instance = VK_NULL_HANDLE;
  const VkResult result = SCORIA_VULKAN(*this, vkCreateInstance)(&info, nullptr, &instance);
  if (result == VK_ERROR_INCOMPATIBLE_DRIVER) return {};
  check(result, "vkCreateInstance");
  instance_ = instance;

  const auto list = SCORIA_VULKAN(*this, vkEnumeratePhysicalDevices);
  uint32_t count = 0;
  // This is how loaders say that their drivers have no device.
  if (list(instance_, &count, nullptr) == VK_ERROR_INITIALIZATION_FAILED) return {};
  std::vector<VkPhysicalDevice> devices(count);
  check(list(instance_, &count, devices.data()), "vkEnumeratePhysicalDevices");
  devices.resize(count);

  const VkDebugUtilsMessengerCreateInfoEXT listening{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity =
          VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
      .pfnUserCallback = keep_complaint,
      .pUserData = &complaints_};
  check(SCORIA_VULKAN(*this, vkCreateDebugUtilsMessengerEXT)(instance_, &listening, nullptr, &messenger_),
        "vkCreateDebugUtilsMessengerEXT");
  return devices;
}

VkPhysicalDeviceProperties Loader::properties(VkPhysicalDevice device) const {
  VkPhysicalDeviceProperties properties{};
  SCORIA_VULKAN(*this, vkGetPhysicalDeviceProperties)(device, &properties);
  return properties;
}

}  // namespace scoria::launcher
