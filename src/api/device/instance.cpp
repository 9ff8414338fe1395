#include "api/device/instance.h"

#include <algorithm>

#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/settings.h"

namespace scoria::api {
namespace {

uint32_t requested_version(const VkApplicationInfo* application) {
  return std::max(application != nullptr ? application->apiVersion : 0, VK_API_VERSION_1_0);
}

void create_instance(const VkInstanceCreateInfo& info, const VkAllocationCallbacks* callbacks, VkInstance& handle) {
  settings();  // warns of bad values now, however little the program goes on to do
  const Allocator allocator = Allocator().overridden_by(callbacks);
  handle = allocator.make<Instance>(VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE, info, allocator)->handle();
}

void destroy_instance(Instance* instance, const VkAllocationCallbacks* callbacks) {
  if (instance != nullptr) instance->allocator().overridden_by(callbacks).destroy(instance);
}

void enumerate_instance_version(uint32_t& version) { version = kApiVersion; }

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
      physical_device_(*this) {}

}  // namespace scoria::api
