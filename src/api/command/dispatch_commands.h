#pragma once

#include "api/command/command_buffer.h"

namespace scoria::api {

// As vkCmdDispatch.
void dispatch(CommandBuffer& commands, uint32_t x, uint32_t y, uint32_t z);

}  // namespace scoria::api
