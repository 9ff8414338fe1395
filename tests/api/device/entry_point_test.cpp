// The interface to the loader, and the rules of every entry point. tests/scripts/entry_points_test.py checks which
// commands are offered against Khronos's registry.

#include <filesystem>

#include "api/objects/bare_driver.h"
#include "vulkan_additions.h"

namespace scoria::test {

TEST_CASE("a surface that the loader made for another driver's window system is not supported") {
  const BareInstance instance(VK_API_VERSION_1_3, {"VK_KHR_surface"});
  VkIcdSurfaceDisplay display{.base = {VK_ICD_WSI_PLATFORM_DISPLAY}};
  VkBool32 supported = VK_TRUE;
  VK_CHECK(BARE(instance, vkGetPhysicalDeviceSurfaceSupportKHR)(instance.physical_device(), 0,
                                                                reinterpret_cast<VkSurfaceKHR>(&display), &supported));
  CHECK(supported == VK_FALSE);
  VkSurfaceCapabilitiesKHR capabilities{};
  CHECK(BARE(instance, vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(instance.physical_device(),
                                                                  reinterpret_cast<VkSurfaceKHR>(&display),
                                                                  &capabilities) == VK_ERROR_SURFACE_LOST_KHR);
}

TEST_CASE("an instance is made for any version of the API, as the loader is the judge of that") {  // LDP_DRIVER_10
  for (const uint32_t version : {0U, VK_MAKE_API_VERSION(0, 1, 99, 0), VK_MAKE_API_VERSION(0, 2, 0, 0)}) {
    CHECK(BareInstance(version).physical_device() != VK_NULL_HANDLE);
  }
}

TEST_CASE("no conformance is claimed") {  // LDP_DRIVER_5
  const BareInstance instance;
  VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES,
                                          .conformanceVersion = {1, 1, 1, 1}};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
  BARE(instance, vkGetPhysicalDeviceProperties2)(instance.physical_device(), &properties);
  const auto [major, minor, subminor, patch] = driver.conformanceVersion;
  CHECK(major + minor + subminor + patch == 0);
}

TEST_CASE("a program that only looks at the device gets no thread, descriptor, compiler or output") {  // LDP_DRIVER_1
  const ProcessResult child = in_child_process({}, [] {
    const auto entries = [](const char* folder) {
      return std::distance(std::filesystem::directory_iterator(folder), {});
    };
    const auto threads = entries("/proc/self/task");
    const auto descriptors = entries("/proc/self/fd");
    const BareInstance instance;
    VkPhysicalDeviceProperties properties{};
    BARE(instance, vkGetPhysicalDeviceProperties)(instance.physical_device(), &properties);
    CHECK(entries("/proc/self/task") == threads);
    CHECK(entries("/proc/self/fd") == descriptors);
    CHECK(!contains(read_file("/proc/self/maps"), "libscoria_jit"));
  });
  CHECK(child.errors.empty());
}

TEST_CASE("a command returns only the errors that the registry lists for it, and logs the true reason") {
  const ProcessResult child = in_child_process({}, [] {
    BareInstance instance;
    const VkDevice device = instance.device();
    // It may not return VK_ERROR_FEATURE_NOT_PRESENT, and any command may return VK_ERROR_UNKNOWN.
    CHECK(BARE(instance, vkGetImageOpaqueCaptureDataEXT)(device, 0, nullptr, nullptr) == VK_ERROR_UNKNOWN);
  });
  CHECK(contains(child.errors, "vkGetImageOpaqueCaptureDataEXT: descriptorHeapCaptureReplay is not supported"));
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
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, nullptr, {.sparseResidency16Samples = VK_TRUE}};
  CHECK(instance.try_device(BareInstance::device_info({}, &core)) == VK_ERROR_FEATURE_NOT_PRESENT);
}

}  // namespace scoria::test
