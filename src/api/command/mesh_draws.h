#pragma once

#include "api/command/command_buffer.h"

namespace scoria::api {

// As vkCmdDrawMeshTasksEXT and vkCmdDrawMeshTasksIndirect2EXT.
void draw_mesh_tasks(CommandBuffer& commands, uint32_t x, uint32_t y, uint32_t z);
void draw_mesh_tasks_indirect2(CommandBuffer& commands, const VkDrawIndirect2InfoKHR& info);

}  // namespace scoria::api
