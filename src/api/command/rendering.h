#pragma once

#include "api/command/command_buffer.h"

namespace scoria::api {

// vkCmdBeginRendering and vkCmdEndRendering. Subpasses are recorded through them too.
void begin_rendering(CommandBuffer& commands, const VkRenderingInfo& info);
void end_rendering(CommandBuffer& commands);

}  // namespace scoria::api
