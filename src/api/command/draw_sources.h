// Checks the memory that indirect draws read their numbers from. Each function gives a source in the command buffer's
// arena, for records of `record_bytes`, or throws Error.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "api/command/command_buffer.h"
#include "api/resource/buffer.h"
#include "raster/draw.h"

namespace scoria::api {

const raster::DrawSource* indirect_source(CommandBuffer& commands, uint32_t record_bytes, const Buffer& buffer,
                                          VkDeviceSize offset_bytes, uint32_t count, uint32_t stride_bytes);
const raster::DrawSource* indirect_source(CommandBuffer& commands, uint32_t record_bytes,
                                          const VkDrawIndirect2InfoKHR& info);

// For a count in memory. Applications often pass a maximum count that their records could not hold, so it is capped and
// not refused.
const raster::DrawSource* counted_source(CommandBuffer& commands, uint32_t record_bytes, std::span<std::byte> records,
                                         uint32_t stride_bytes, const std::byte* count, uint32_t max_count);
const raster::DrawSource* counted_source(CommandBuffer& commands, uint32_t record_bytes,
                                         const VkDrawIndirectCount2InfoKHR& info);

}  // namespace scoria::api
