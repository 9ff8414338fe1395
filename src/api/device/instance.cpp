#include "api/device/instance.h"

#include <algorithm>
#include <list>
#include <string>
#include <vector>

#include "api/device/debug_report.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/settings.h"

namespace scoria::api {
namespace {

// Any version is accepted, as the loader checks it for the driver (LDP_DRIVER_10).
uint32_t requested_version(const VkApplicationInfo* application) {
  return std::max(application != nullptr ? application->apiVersion : 0, VK_API_VERSION_1_0);
}

// They hear only vkCreateInstance and vkDestroyInstance, and the latter has nothing to say.
std::shared_ptr<Messengers> chained_messengers(const VkInstanceCreateInfo& info, std::list<ReportAdapter>& adapters) {
  std::shared_ptr<Messengers> messengers;
  const auto add = [&](const VkDebugUtilsMessengerCreateInfoEXT& messenger) {
    if (messengers == nullptr) messengers = std::make_shared<Messengers>();
    messengers->add(messenger);
  };
  for (auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link != nullptr; link = link->pNext) {
    if (link->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT) {
      add(*reinterpret_cast<const VkDebugUtilsMessengerCreateInfoEXT*>(link));
    } else if (link->sType == VK_STRUCTURE_TYPE_DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT) {
      add(adapters.emplace_back(*reinterpret_cast<const VkDebugReportCallbackCreateInfoEXT*>(link)).messenger());
    }
  }
  return messengers;
}

VkResult create_instance(const VkInstanceCreateInfo& info, const VkAllocationCallbacks* callbacks, VkInstance& handle) {
  // Reading the settings prints their warnings, once for the process. Messengers hear them once for each instance.
  const std::vector<std::string>& warnings = settings().warnings;
  std::list<ReportAdapter> adapters;
  const std::shared_ptr<Messengers> messengers = chained_messengers(info, adapters);
  MessageScope messages(messengers.get());
  for (const std::string& warning : warnings) messages.hear(LogLevel::Warn, LogTopic::General, warning.c_str());
  try {
    const Allocator allocator = Allocator().overridden_by(callbacks);
    handle = allocator.make<Instance>(VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE, info, allocator)->handle();
    return VK_SUCCESS;
  } catch (...) {
    return result_of_exception("vkCreateInstance");
  }
}

void destroy_instance(Instance* instance, const VkAllocationCallbacks* callbacks) {
  if (instance != nullptr) instance->allocator().overridden_by(callbacks).destroy(instance);
}

void enumerate_instance_version(uint32_t& version) { version = supported_api_version(); }

VkResult enumerate_instance_extensions(const char* layer, uint32_t& count, VkExtensionProperties* properties) {
  return enumerate_extensions(instance_extensions(), layer, count, properties);
}

void enumerate_instance_layers(uint32_t& count, VkLayerProperties* /*properties*/) { count = 0; }

VkResult enumerate_physical_devices(Instance& instance, uint32_t& count, VkPhysicalDevice* devices) {
  OutputArray output(&count, devices);
  output.append(instance.physical_device().handle());
  return output.result();
}

VkResult enumerate_physical_device_groups(Instance& instance, uint32_t& count,
                                          VkPhysicalDeviceGroupProperties* groups) {
  OutputArray output(&count, groups);
  output.append({.physicalDeviceCount = 1, .physicalDevices = {instance.physical_device().handle()}});
  return output.result();
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateInstance, create_instance), SCORIA_ENTRY(vkDestroyInstance, destroy_instance),
                    SCORIA_ENTRY(vkEnumerateInstanceVersion, enumerate_instance_version),
                    SCORIA_ENTRY(vkEnumerateInstanceExtensionProperties, enumerate_instance_extensions),
                    SCORIA_ENTRY(vkEnumerateInstanceLayerProperties, enumerate_instance_layers),
                    SCORIA_ENTRY(vkEnumeratePhysicalDevices, enumerate_physical_devices),
                    SCORIA_ENTRY(vkEnumeratePhysicalDeviceGroups, enumerate_physical_device_groups))

}  // namespace

Instance::Instance(const VkInstanceCreateInfo& info, const Allocator& allocator)
    : allocator_(allocator),
      api_version_(requested_version(info.pApplicationInfo)),
      extensions_(instance_extensions(), array_of(info.ppEnabledExtensionNames, info.enabledExtensionCount)),
      physical_device_(*this) {
  if (has_extension(VK_EXT_DEBUG_UTILS_EXTENSION_NAME) || has_extension(VK_EXT_DEBUG_REPORT_EXTENSION_NAME)) {
    messengers_ = std::make_shared<Messengers>();
  }
}

}  // namespace scoria::api
