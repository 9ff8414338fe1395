#pragma once

#include "api/command/command_buffer.h"

namespace scoria::api {

void trace_rays(CommandBuffer& commands, const VkTraceRaysIndirectCommand2KHR& command);

}  // namespace scoria::api
