#pragma once

#include <cstdint>

#include "api/command/command_buffer.h"

namespace scoria::api {

// As vkCmdBindShadersEXT.
void bind_shaders(CommandBuffer& commands, uint32_t count, const VkShaderStageFlagBits* stages,
                  const VkShaderEXT* shaders);

}  // namespace scoria::api
