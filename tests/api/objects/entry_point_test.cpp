#include "api/objects/bare_driver.h"

namespace scoria::test {

TEST_CASE("a surface that the loader made for another driver's window system is not supported") {
  const BareInstance instance(VK_API_VERSION_1_3, {"VK_KHR_surface"});
  VkIcdSurfaceDisplay display{.base = {VK_ICD_WSI_PLATFORM_DISPLAY}};
  VkBool32 supported = VK_TRUE;
  VK_CHECK(BARE(instance, vkGetPhysicalDeviceSurfaceSupportKHR)(instance.physical_device(), 0,
                                                                reinterpret_cast<VkSurfaceKHR>(&display), &supported));
  CHECK(supported == VK_FALSE);
}

TEST_CASE("a device has the commands of its version and its extensions, and no others") {
  BareInstance instance(VK_API_VERSION_1_1);
  const auto look_up = BARE(instance, vkGetDeviceProcAddr);
  const VkDevice plain = instance.device();
  const VkDevice extended = instance.device({VK_KHR_SYNCHRONIZATION_2_EXTENSION_NAME});

  CHECK(look_up(plain, "vkCmdDispatch") != nullptr);
  CHECK(look_up(plain, "vkCmdDispatchBase") != nullptr);
  CHECK(look_up(extended, "vkQueueSubmit2KHR") != nullptr);
  CHECK(look_up(extended, "vkQueueSubmit2") == nullptr);
  for (const char* name : {"vkQueueSubmit2KHR", "vkCmdDispatchBaseKHR", "vkCmdDispatchKHR", "vkCmdDispatc", "",
                           "vkDestroyInstance", "vkGetPhysicalDeviceFeatures", "vkCreateInstance"}) {
    INFO(name);
    CHECK(look_up(plain, name) == nullptr);
  }
}

TEST_CASE("only global commands are found without an instance") {
  const BareInstance instance;
  CHECK(bare_function(nullptr, "vkEnumerateInstanceVersion") != nullptr);
  CHECK(bare_function(nullptr, "vkCreateDevice") == nullptr);
  CHECK(bare_function(instance, "vkCreateDevice") != nullptr);
  CHECK(bare_function(instance, "vkCreateDebugUtilsMessengerEXT") == nullptr);
}

TEST_CASE("the loader is told which unknown commands take a physical device") {
  const BareInstance instance;
  const auto look_up = BARE(nullptr, vk_icdGetPhysicalDeviceProcAddr);
  CHECK(look_up(instance, "vkGetPhysicalDeviceCalibrateableTimeDomainsKHR") != nullptr);
  CHECK(look_up(instance, "vkGetCalibratedTimestampsKHR") == nullptr);
}

TEST_CASE("the loader interface is agreed at the newest version that both sides know") {
  const auto negotiate = BARE(nullptr, vk_icdNegotiateLoaderICDInterfaceVersion);
  uint32_t version = 99;
  CHECK(negotiate(&version) == VK_SUCCESS);
  CHECK(version == 7);
  version = 5;
  CHECK(negotiate(&version) == VK_SUCCESS);
  CHECK(version == 5);
  version = 1;
  CHECK(negotiate(&version) == VK_ERROR_INCOMPATIBLE_DRIVER);
}

TEST_CASE("a device is refused features and extensions that are not supported") {
  BareInstance instance;
  CHECK(instance.try_device(BareInstance::device_info({"VK_KHR_video_queue"})) == VK_ERROR_EXTENSION_NOT_PRESENT);
  const VkPhysicalDeviceProtectedMemoryFeatures promoted{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_FEATURES,
                                                         nullptr, VK_TRUE};
  CHECK(instance.try_device(BareInstance::device_info({}, &promoted)) == VK_ERROR_FEATURE_NOT_PRESENT);
  const VkPhysicalDeviceFeatures2 core{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, nullptr, {.sparseResidencyAliased = VK_TRUE}};
  CHECK(instance.try_device(BareInstance::device_info({}, &core)) == VK_ERROR_FEATURE_NOT_PRESENT);
}

}  // namespace scoria::test
