// What icd/ calls. Being baseline x86-64 code, it must share no inline function with the rest of the driver.

#pragma once

#include <vulkan/vulkan_core.h>

namespace scoria::api {

PFN_vkVoidFunction instance_proc_address(VkInstance instance, const char* name) noexcept;

// Null unless the command's first parameter is a VkPhysicalDevice.
PFN_vkVoidFunction physical_device_proc_address(VkInstance instance, const char* name) noexcept;

}  // namespace scoria::api
