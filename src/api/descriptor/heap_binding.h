#pragma once

#include "vulkan_additions.h"

namespace scoria::api {

class CommandBuffer;

// Binds the heaps that a secondary command buffer is told its primary will have.
void inherit_heaps(CommandBuffer& commands, const VkCommandBufferInheritanceInfo& info);

}  // namespace scoria::api
