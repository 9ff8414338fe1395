// The three functions that the driver exports. Only this file is compiled for any x86-64 processor: nothing else runs
// until it has checked that this one can.

#include <vulkan/vk_icd.h>

#include <cstdio>
#include <cstring>

#include "api/registry/proc_address.h"
#include "platform/os/processor.h"

namespace {

// 5 is the first in which the loader, not the driver, judges the API version that an application asks for.
constexpr uint32_t kOldestInterface = 5;
constexpr uint32_t kNewestInterface = 7;

bool check_processor() {
  if (scoria::os::processor_can_run_driver()) return true;
  std::fprintf(stderr, "scoria: error: this processor lacks %s, so there is no device\n",
               scoria::os::kRequiredProcessorFeatures);
  return false;
}

bool processor_is_supported() {
  static const bool supported = check_processor();
  return supported;
}

}  // namespace

extern "C" {

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
  if (!processor_is_supported() || *version < kOldestInterface) return VK_ERROR_INCOMPATIBLE_DRIVER;
  if (*version > kNewestInterface) *version = kNewestInterface;
  return VK_SUCCESS;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance,
                                                                                  const char* name) {
  return processor_is_supported() ? scoria::api::physical_device_proc_address(instance, name) : nullptr;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
  if (!processor_is_supported() || name == nullptr) return nullptr;
  // From version 7 on, the loader may look for the other two here.
  if (std::strcmp(name, "vk_icdNegotiateLoaderICDInterfaceVersion") == 0) {
    return reinterpret_cast<PFN_vkVoidFunction>(&vk_icdNegotiateLoaderICDInterfaceVersion);
  }
  if (std::strcmp(name, "vk_icdGetPhysicalDeviceProcAddr") == 0) {
    return reinterpret_cast<PFN_vkVoidFunction>(&vk_icdGetPhysicalDeviceProcAddr);
  }
  return scoria::api::instance_proc_address(instance, name);
}

}  // extern "C"
