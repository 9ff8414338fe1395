#pragma once

#include <span>

#include "api/command/command_buffer.h"
#include "transfer/buffer_ops.h"
#include "transfer/image_copy.h"

namespace scoria::api {

// Each records one command. `name` is the Vulkan command's, and `copies` must be in the command buffer's arena.
void record_byte_copies(CommandBuffer& commands, const char* name, std::span<const transfer::ByteCopy> copies,
                        transfer::CopyOrder order);
void record_surface_copy(CommandBuffer& commands, const char* name, const transfer::SurfaceCopy& copy);

}  // namespace scoria::api
