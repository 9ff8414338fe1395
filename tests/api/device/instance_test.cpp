// Instances and devices, without the loader, which answers many of these calls itself.

#include <array>
#include <cstring>

#include "api/objects/bare_driver.h"
#include "vulkan_additions.h"

namespace scoria::test {
namespace {

VkDebugUtilsMessengerCreateInfoEXT messenger_into(std::string& heard) {
  const auto append = [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT* data, void* text) -> VkBool32 {
    *static_cast<std::string*>(text) += data->pMessage;
    return VK_FALSE;
  };
  return {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
          .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
          .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
          .pfnUserCallback = append,
          .pUserData = &heard};
}

}  // namespace

TEST_CASE("a list that does not fit is cut short, and the driver has no layers") {
  const BareInstance instance;
  const auto list_extensions = BARE(nullptr, vkEnumerateInstanceExtensionProperties);
  VkExtensionProperties extensions[3]{};
  uint32_t count = 2;
  CHECK(list_extensions(nullptr, &count, extensions) == VK_INCOMPLETE);
  CHECK((count == 2 && extensions[1].specVersion != 0 && extensions[2].specVersion == 0));
  CHECK(list_extensions("VK_LAYER_none", &count, nullptr) == VK_ERROR_LAYER_NOT_PRESENT);
  CHECK(enumerate<VkLayerProperties>(BARE(nullptr, vkEnumerateInstanceLayerProperties)).empty());
  CHECK(enumerate<VkLayerProperties>(BARE(instance, vkEnumerateDeviceLayerProperties), instance.physical_device())
            .empty());
  CHECK(enumerate<VkPhysicalDeviceToolProperties>(BARE(instance, vkGetPhysicalDeviceToolProperties),
                                                  instance.physical_device())
            .empty());
}

TEST_CASE("the instance has Vulkan 1.4, and the original query of features agrees with the extensible one") {
  uint32_t version = 0;
  VK_CHECK(BARE(nullptr, vkEnumerateInstanceVersion)(&version));
  CHECK(std::array{VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version)} == std::array{1U, 4U});
  CHECK(VK_API_VERSION_PATCH(version) != 0);
  CHECK(contains(read_file(build_path("icd/scoria_icd.json")),
                 "\"1.4." + std::to_string(VK_API_VERSION_PATCH(version)) + '"'));

  const BareInstance instance;
  VkPhysicalDeviceFeatures original{};
  VkPhysicalDeviceFeatures2 extensible{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  BARE(instance, vkGetPhysicalDeviceFeatures)(instance.physical_device(), &original);
  BARE(instance, vkGetPhysicalDeviceFeatures2)(instance.physical_device(), &extensible);
  CHECK(original.robustBufferAccess == VK_TRUE);  // required of every device
  CHECK(std::memcmp(&original, &extensible.features, sizeof original) == 0);
}

TEST_CASE("the one device is a group of its own") {
  BareInstance instance;
  VkPhysicalDeviceGroupProperties group{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES};
  uint32_t count = 1;
  VK_CHECK(BARE(instance, vkEnumeratePhysicalDeviceGroups)(instance, &count, &group));
  CHECK(group.sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES);
  CHECK((count == 1 && group.physicalDeviceCount == 1 && group.subsetAllocation == VK_FALSE));
  CHECK(group.physicalDevices[0] == instance.physical_device());

  const VkDeviceGroupDeviceCreateInfo of_group{VK_STRUCTURE_TYPE_DEVICE_GROUP_DEVICE_CREATE_INFO, nullptr, 1,
                                               group.physicalDevices};
  CHECK(instance.try_device(BareInstance::device_info({}, &of_group)) == VK_SUCCESS);
  VkPeerMemoryFeatureFlags features = 0;
  BARE(instance, vkGetDeviceGroupPeerMemoryFeatures)(instance.device(), 0, 0, 0, &features);
  CHECK((features & VK_PEER_MEMORY_FEATURE_COPY_DST_BIT) != 0);  // the one that the specification requires
}

TEST_CASE("a device has the queues that were asked for, within each family's count and priority") {
  BareInstance instance;
  const VkDevice device = instance.device();
  const auto queue = [&](VkDeviceQueueCreateFlags flags, uint32_t family, uint32_t index) {
    const VkDeviceQueueInfo2 info{VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2, nullptr, flags, family, index};
    VkQueue found = VK_NULL_HANDLE;
    BARE(instance, vkGetDeviceQueue2)(device, &info, &found);
    return found != VK_NULL_HANDLE;
  };
  CHECK(queue(0, 0, 0));
  CHECK(!(queue(0, 0, 1) || queue(0, 1, 0) || queue(VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT, 0, 0)));

  const VkPhysicalDeviceGlobalPriorityQueryFeatures query{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GLOBAL_PRIORITY_QUERY_FEATURES, nullptr, VK_TRUE};
  const auto create = [&](uint32_t family, uint32_t count, VkQueueGlobalPriority priority, const void* features) {
    const float priorities[5]{};
    const VkDeviceQueueGlobalPriorityCreateInfo global{VK_STRUCTURE_TYPE_DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO,
                                                       nullptr, priority};
    const VkDeviceQueueCreateInfo request{
        VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, &global, 0, family, count, priorities};
    return instance.try_device({VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, features, 0, 1, &request});
  };
  CHECK(create(2, 4, VK_QUEUE_GLOBAL_PRIORITY_MEDIUM, &query) == VK_SUCCESS);
  CHECK(create(0, 1, VK_QUEUE_GLOBAL_PRIORITY_HIGH, nullptr) == VK_SUCCESS);
  CHECK(create(0, 1, VK_QUEUE_GLOBAL_PRIORITY_HIGH, &query) == VK_ERROR_INITIALIZATION_FAILED);
  CHECK(create(3, 1, VK_QUEUE_GLOBAL_PRIORITY_MEDIUM, nullptr) == VK_ERROR_INITIALIZATION_FAILED);
  CHECK(create(0, 5, VK_QUEUE_GLOBAL_PRIORITY_MEDIUM, nullptr) == VK_ERROR_INITIALIZATION_FAILED);
}

TEST_CASE("a refused instance tells its chained messengers why") {
  std::string first;
  std::string second;
  VkDebugUtilsMessengerCreateInfoEXT messengers[] = {messenger_into(first), messenger_into(second)};
  messengers[0].pNext = &messengers[1];
  const char* const extensions[] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, "VK_KHR_win32_surface"};
  const VkInstanceCreateInfo info{
      VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, messengers, 0, nullptr, 0, nullptr, 2, extensions};
  VkInstance instance = VK_NULL_HANDLE;
  CHECK(BARE(nullptr, vkCreateInstance)(&info, nullptr, &instance) == VK_ERROR_EXTENSION_NOT_PRESENT);
  CHECK(first == "vkCreateInstance: VK_KHR_win32_surface is not supported");
  CHECK(second == first);
}

TEST_CASE("a messenger hears what is submitted and which feature was refused, until it is destroyed") {
  BareInstance instance(VK_API_VERSION_1_3, {VK_EXT_DEBUG_UTILS_EXTENSION_NAME});
  std::string heard;
  const VkDebugUtilsMessengerCreateInfoEXT info = messenger_into(heard);
  VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
  VK_CHECK(BARE(instance, vkCreateDebugUtilsMessengerEXT)(instance, &info, nullptr, &messenger));
  const auto submit = [&](VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkFlags types, const char* text) {
    const VkDebugUtilsMessengerCallbackDataEXT data{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                                                    .pMessage = text};
    BARE(instance, vkSubmitDebugUtilsMessageEXT)(instance, severity, types, &data);
  };
  submit(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, info.messageType, "wanted. ");
  submit(VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, info.messageType, "another severity");
  submit(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
         "another type");
  const VkPhysicalDeviceFaultFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FAULT_FEATURES_EXT,
                                                  .deviceFault = VK_TRUE,
                                                  .deviceFaultVendorBinary = VK_TRUE};
  CHECK(instance.try_device(BareInstance::device_info({}, &features)) == VK_ERROR_FEATURE_NOT_PRESENT);
  BARE(instance, vkDestroyDebugUtilsMessengerEXT)(instance, messenger, nullptr);
  submit(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, info.messageType, "too late");
  CHECK(heard ==
        "wanted. vkCreateDevice: deviceFaultVendorBinary of VkPhysicalDeviceFaultFeaturesEXT is not supported");
}

TEST_CASE("naming or tagging an object that the loader may own does not touch it") {
  BareInstance instance(VK_API_VERSION_1_3, {VK_EXT_DEBUG_UTILS_EXTENSION_NAME});
  const VkDevice device = instance.device();
  constexpr uint64_t kUnmappedAddress = 8;
  for (const VkObjectType type : {VK_OBJECT_TYPE_INSTANCE, VK_OBJECT_TYPE_PHYSICAL_DEVICE, VK_OBJECT_TYPE_SURFACE_KHR,
                                  VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT}) {
    const VkDebugUtilsObjectNameInfoEXT name{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                             kUnmappedAddress, "name"};
    CHECK(BARE(instance, vkSetDebugUtilsObjectNameEXT)(device, &name) == VK_SUCCESS);
    const VkDebugUtilsObjectTagInfoEXT tag{
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT, nullptr, type, kUnmappedAddress, 1, 3, "tag"};
    CHECK(BARE(instance, vkSetDebugUtilsObjectTagEXT)(device, &tag) == VK_SUCCESS);
  }
}

TEST_CASE("private data on the device itself leaves the loader's word alone, and a null object is refused") {
  BareInstance instance;
  const VkDevice device = instance.device();
  const VkPrivateDataSlotCreateInfo info{VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
  VkPrivateDataSlot slot = VK_NULL_HANDLE;
  VK_CHECK(BARE(instance, vkCreatePrivateDataSlot)(device, &info, nullptr, &slot));
  const auto object = reinterpret_cast<uint64_t>(device);
  for (const uint64_t value : {7, 9}) {
    VK_CHECK(BARE(instance, vkSetPrivateDataEXT)(device, VK_OBJECT_TYPE_DEVICE, object, slot, value));
  }
  uint64_t value = 0;
  BARE(instance, vkGetPrivateData)(device, VK_OBJECT_TYPE_DEVICE, object, slot, &value);
  CHECK(value == 9);
  CHECK(valid_loader_magic_value(device));
  CHECK(BARE(instance, vkSetPrivateData)(device, VK_OBJECT_TYPE_BUFFER, 0, slot, 1) == VK_ERROR_UNKNOWN);
  BARE(instance, vkDestroyPrivateDataSlot)(device, slot, nullptr);
}

}  // namespace scoria::test
