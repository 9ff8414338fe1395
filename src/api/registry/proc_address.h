// What icd/ calls. Keep inline functions out of this header: icd/ runs on any x86-64 processor, and the linker could
// give it the driver's copy of one, which needs AVX2.

#pragma once

#include <vulkan/vulkan_core.h>

namespace scoria::api {

PFN_vkVoidFunction instance_proc_address(VkInstance instance, const char* name) noexcept;

// Null unless the command's first parameter is a VkPhysicalDevice.
PFN_vkVoidFunction physical_device_proc_address(VkInstance instance, const char* name) noexcept;

}  // namespace scoria::api
