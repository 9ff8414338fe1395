// The commands that bind vertex and index buffers.

#include "api/command/command_buffer.h"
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
    if (strides != nullptr) set_stride(graphics.dynamic_state().vertex_input, first + i, strides[i]);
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

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBindVertexBuffers, bind_vertex_buffers),
                    SCORIA_ENTRY(vkCmdBindVertexBuffers2, bind_vertex_buffers2),
                    SCORIA_ENTRY(vkCmdBindIndexBuffer, bind_index_buffer),
                    SCORIA_ENTRY(vkCmdBindIndexBuffer2, bind_index_buffer2))

}  // namespace
}  // namespace scoria::api
