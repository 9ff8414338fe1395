#pragma once

#include <span>

#include "api/command/command_buffer.h"
#include "api/resource/buffer.h"
#include "raster/draw.h"

namespace scoria::api {

enum class Indexed : bool { No, Yes };

// Records a draw with the current state: of `range`, or of the ranges in `source`, which must be in the command
// buffer's arena. `name` is the Vulkan command's.
void record_draw(CommandBuffer& commands, const char* name, Indexed indexed, const raster::DrawRange& range,
                 const raster::DrawSource* source = nullptr);

// As vkCmdDrawIndirect2KHR or vkCmdDrawIndexedIndirect2KHR.
void record_indirect_draws(CommandBuffer& commands, const char* name, Indexed indexed,
                           const VkDrawIndirect2InfoKHR& info);

inline raster::BufferRange bound_range(std::span<std::byte> bytes) { return {bytes.data(), bytes.size()}; }

// The part of a binding that lies inside its buffer. A null buffer (nullDescriptor) gives an empty range.
inline raster::BufferRange bound_range(VkBuffer buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes) {
  if (buffer == VK_NULL_HANDLE) return {};
  return bound_range(from_handle<Buffer>(buffer)->range(offset_bytes, size_bytes));
}

}  // namespace scoria::api
