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

// The sources of indirect draws whose records have `record_bytes`, in the command buffer's arena.
const raster::DrawSource* indirect_source(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                          uint32_t count, uint32_t stride_bytes, uint32_t record_bytes);
const raster::DrawSource* counted_indirect_source(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                                  Buffer& count_buffer, VkDeviceSize count_offset_bytes,
                                                  uint32_t max_count, uint32_t stride_bytes, uint32_t record_bytes);

// The part of a binding that lies inside its buffer. A null buffer (nullDescriptor) gives an empty range.
inline raster::BufferRange bound_range(VkBuffer buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes) {
  if (buffer == VK_NULL_HANDLE) return {};
  const std::span<std::byte> bytes = from_handle<Buffer>(buffer)->range(offset_bytes, size_bytes);
  return {bytes.data(), bytes.size()};
}

}  // namespace scoria::api
