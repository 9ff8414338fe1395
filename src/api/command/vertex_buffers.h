#pragma once

#include <cstdint>

#include "api/command/command_buffer.h"

namespace scoria::api {

// As vkCmdBindVertexBuffers3KHR and vkCmdBindIndexBuffer3KHR.
void bind_vertex_buffers3(CommandBuffer& commands, uint32_t first, uint32_t count,
                          const VkBindVertexBuffer3InfoKHR* infos);
void bind_index_buffer3(CommandBuffer& commands, const VkBindIndexBuffer3InfoKHR& info);

}  // namespace scoria::api
