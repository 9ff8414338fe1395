// Compute shader objects, for tests that bind one in place of a pipeline.

#pragma once

#include "api/harness.h"
#include "vulkan_additions.h"

namespace scoria::test {

// It has the set layout and push constants of `like`, and lives as long as `gpu`.
inline VkShaderEXT compute_shader_object(Gpu& gpu, const Spirv& code, const Pipeline& like,
                                         VkShaderCreateFlagsEXT flags) {
  const VkPushConstantRange constants{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
  const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                   .flags = flags,
                                   .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                   .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                   .codeSize = code.size() * sizeof(uint32_t),
                                   .pCode = code.data(),
                                   .pName = "main",
                                   .setLayoutCount = 1,
                                   .pSetLayouts = &like.set.layout,
                                   .pushConstantRangeCount = 1,
                                   .pPushConstantRanges = &constants};
  VkShaderEXT shader = VK_NULL_HANDLE;
  VK_CHECK(VK_FUNCTION(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader));
  gpu.defer([device = VkDevice(gpu), shader] { VK_FUNCTION(device, vkDestroyShaderEXT)(device, shader, nullptr); });
  return shader;
}

}  // namespace scoria::test
