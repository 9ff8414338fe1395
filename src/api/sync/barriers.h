#pragma once

#include <cstdint>

#include "api/command/command_buffer.h"

namespace scoria::api {

// Records the work of the layout transitions in a dependency. Nearly all have none; see Image::must_decode_from.
void record_layout_transitions(CommandBuffer& commands, const VkImageMemoryBarrier* barriers, uint32_t count);
void record_layout_transitions(CommandBuffer& commands, const VkDependencyInfo& info);

}  // namespace scoria::api
