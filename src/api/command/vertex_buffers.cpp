// The commands that bind vertex and index buffers.

#include "api/command/vertex_buffers.h"

#include "api/command/address_ranges.h"
#include "api/command/draw_commands.h"
#include "api/command/graphics_recorder.h"
#include "api/pipeline/state_values.h"
#include "api/registry/entry_point.h"
#include "base/error.h"

namespace scoria::api {
namespace {

void bind_vertex_buffers2(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                          const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
  check_range("vertex bindings", first, count, raster::kMaxVertexBindings);
  GraphicsRecorder& graphics = commands.graphics();
  for (uint32_t i = 0; i < count; ++i) {
    graphics.bind_vertex_buffer(first + i,
                                bound_range(buffers[i], offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE));
    if (strides != nullptr) graphics.set_vertex_stride(first + i, strides[i]);
  }
}

void bind_vertex_buffers(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                         const VkDeviceSize* offsets) {
  bind_vertex_buffers2(commands, first, count, buffers, offsets, nullptr, nullptr);
}

uint32_t index_size_bytes(VkIndexType type) {
  if (type == VK_INDEX_TYPE_UINT8) return 1;
  if (type == VK_INDEX_TYPE_UINT16) return 2;
  if (type != VK_INDEX_TYPE_UINT32) fail_invalid("index type %d cannot be drawn with", type);
  return 4;
}

void bind_index_buffer2(CommandBuffer& commands, VkBuffer buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                        VkIndexType type) {
  commands.graphics().bind_index_buffer({bound_range(buffer, offset_bytes, size_bytes), index_size_bytes(type)});
}

void bind_index_buffer(CommandBuffer& commands, VkBuffer buffer, VkDeviceSize offset_bytes, VkIndexType type) {
  bind_index_buffer2(commands, buffer, offset_bytes, VK_WHOLE_SIZE, type);
}

void set_restart_index(CommandBuffer& commands, uint32_t index) { commands.graphics().set_restart_index(index); }

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBindVertexBuffers, bind_vertex_buffers),
                    SCORIA_ENTRY(vkCmdBindVertexBuffers2, bind_vertex_buffers2),
                    SCORIA_ENTRY(vkCmdBindVertexBuffers3KHR, bind_vertex_buffers3),
                    SCORIA_ENTRY(vkCmdBindIndexBuffer, bind_index_buffer),
                    SCORIA_ENTRY(vkCmdBindIndexBuffer2, bind_index_buffer2),
                    SCORIA_ENTRY(vkCmdBindIndexBuffer3KHR, bind_index_buffer3),
                    SCORIA_ENTRY(vkCmdSetPrimitiveRestartIndexEXT, set_restart_index))

}  // namespace

void bind_vertex_buffers3(CommandBuffer& commands, uint32_t first, uint32_t count,
                          const VkBindVertexBuffer3InfoKHR* infos) {
  check_range("vertex bindings", first, count, raster::kMaxVertexBindings);
  GraphicsRecorder& graphics = commands.graphics();
  for (uint32_t i = 0; i < count; ++i) {
    graphics.bind_vertex_buffer(first + i,
                                bound_range(bytes_of(commands, infos[i].addressRange, {"the vertex buffer"})));
    if (infos[i].setStride != VK_FALSE) graphics.set_vertex_stride(first + i, infos[i].addressRange.stride);
  }
}

void bind_index_buffer3(CommandBuffer& commands, const VkBindIndexBuffer3InfoKHR& info) {
  const uint32_t index_bytes = index_size_bytes(info.indexType);
  if ((info.addressRange.address & (index_bytes - 1)) != 0) {
    fail_invalid("the index buffer's address 0x%lx is no multiple of %u", info.addressRange.address, index_bytes);
  }
  commands.graphics().bind_index_buffer(
      {bound_range(bytes_of(commands, info.addressRange, {"the index buffer"})), index_bytes});
}

}  // namespace scoria::api
