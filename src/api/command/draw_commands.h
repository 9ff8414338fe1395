#pragma once

#include "api/command/command_buffer.h"
#include "raster/draw.h"

namespace scoria::api {

enum class Indexed : bool { No, Yes };

// Records a draw with the current state: of `range`, or of the ranges in `source`, which must be in the command
// buffer's arena. `name` is the Vulkan command's.
void record_draw(CommandBuffer& commands, const char* name, Indexed indexed, const raster::DrawRange& range,
                 const raster::DrawSource* source = nullptr);

}  // namespace scoria::api
