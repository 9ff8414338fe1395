#pragma once

#include "api/harness.h"

namespace scoria::test {

inline void set_name(Gpu& gpu, VkObjectType type, void* handle, const char* name) {
  const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                           reinterpret_cast<uint64_t>(handle), name};
  VK_CHECK(VK_INSTANCE_FUNCTION(gpu.instance(), vkSetDebugUtilsObjectNameEXT)(gpu, &info));
}

inline void begin_label(Gpu& gpu, Commands commands, const char* text) {
  const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, text};
  VK_INSTANCE_FUNCTION(gpu.instance(), vkCmdBeginDebugUtilsLabelEXT)(commands, &label);
}

inline void end_label(Gpu& gpu, Commands commands) {
  VK_INSTANCE_FUNCTION(gpu.instance(), vkCmdEndDebugUtilsLabelEXT)(commands);
}

}  // namespace scoria::test
