// Draws, and the buffers that they read and write.

#include "api/command/draw_commands.h"

#include <algorithm>
#include <span>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/pipeline/state_values.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/error.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using raster::DrawRange;
using raster::DrawSource;

raster::BufferRange range_of(const Buffer* buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes) {
  if (buffer == nullptr) return {};
  const std::span<std::byte> bytes = buffer->range(offset_bytes, size_bytes);
  return {bytes.data(), bytes.size()};
}

raster::BufferRange range_of(const VkBuffer* buffers, const VkDeviceSize* offsets, const VkDeviceSize* sizes,
                             uint32_t i) {
  return range_of(from_handle<Buffer>(buffers[i]), offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE);
}

void bind_vertex_buffers2(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                          const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
  check_range("vertex bindings", first, count, raster::kMaxVertexBindings);
  GraphicsRecorder& graphics = commands.graphics();
  for (uint32_t i = 0; i < count; ++i) {
    graphics.bind_vertex_buffer(first + i, range_of(buffers, offsets, sizes, i));
    if (strides != nullptr) set_stride(graphics.dynamic_state().vertex_input, first + i, strides[i]);
  }
}

void bind_vertex_buffers(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                         const VkDeviceSize* offsets) {
  bind_vertex_buffers2(commands, first, count, buffers, offsets, nullptr, nullptr);
}

uint32_t size_of(VkIndexType type) {
  if (type == VK_INDEX_TYPE_UINT8) return 1;
  if (type == VK_INDEX_TYPE_UINT16) return 2;
  if (type != VK_INDEX_TYPE_UINT32) fail_invalid("index type %d cannot be drawn with", type);
  return 4;
}

void bind_index_buffer2(CommandBuffer& commands, Buffer* buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                        VkIndexType type) {
  commands.graphics().bind_index_buffer({range_of(buffer, offset_bytes, size_bytes), size_of(type)});
}

void bind_index_buffer(CommandBuffer& commands, Buffer* buffer, VkDeviceSize offset_bytes, VkIndexType type) {
  bind_index_buffer2(commands, buffer, offset_bytes, VK_WHOLE_SIZE, type);
}

void draw(CommandBuffer& commands, uint32_t count, uint32_t instances, uint32_t first, uint32_t first_instance) {
  record_draw(commands, "vkCmdDraw", Indexed::No, {count, instances, first, 0, first_instance});
}

void draw_indexed(CommandBuffer& commands, uint32_t count, uint32_t instances, uint32_t first, int32_t vertex_offset,
                  uint32_t first_instance) {
  record_draw(commands, "vkCmdDrawIndexed", Indexed::Yes, {count, instances, first, vertex_offset, first_instance});
}

template <Indexed kIndexed>
constexpr uint32_t kIndirectBytes =
    kIndexed == Indexed::Yes ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);

template <Indexed kIndexed>
void draw_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                   uint32_t stride_bytes) {
  DrawSource source{.kind = DrawSource::Kind::Indirect, .stride_bytes = stride_bytes, .draw_count = count};
  if (count != 0) {
    source.data = buffer.checked_range(offset_bytes, uint64_t{count - 1} * stride_bytes + kIndirectBytes<kIndexed>);
  }
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirect" : "vkCmdDrawIndirect", kIndexed, {},
              commands.arena().make<DrawSource>(source));
}

template <Indexed kIndexed>
void draw_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, Buffer& count_buffer,
                         VkDeviceSize count_offset_bytes, uint32_t max_count, uint32_t stride_bytes) {
  // Applications pass generous maxima, so cap the count by the buffer instead of refusing it.
  const std::span<std::byte> records = buffer.range(offset_bytes);
  uint64_t present = records.size() < kIndirectBytes<kIndexed> ? 0 : max_count;
  if (present != 0 && stride_bytes != 0) present = (records.size() - kIndirectBytes<kIndexed>) / stride_bytes + 1;
  const DrawSource source{.kind = DrawSource::Kind::Indirect,
                          .data = records.data(),
                          .stride_bytes = stride_bytes,
                          .draw_count = static_cast<uint32_t>(std::min<uint64_t>(max_count, present)),
                          .count_in_memory = count_buffer.checked_range(count_offset_bytes, sizeof(uint32_t))};
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirectCount" : "vkCmdDrawIndirectCount", kIndexed,
              {}, commands.arena().make<DrawSource>(source));
}

void draw_byte_count(CommandBuffer& commands, uint32_t instances, uint32_t first_instance, Buffer& counter,
                     VkDeviceSize offset_bytes, uint32_t counter_offset_bytes, uint32_t vertex_stride_bytes) {
  if (vertex_stride_bytes == 0) fail_invalid("the vertex stride is zero");
  const DrawSource source{.kind = DrawSource::Kind::ByteCount,
                          .data = counter.checked_range(offset_bytes, sizeof(uint32_t)),
                          .stride_bytes = vertex_stride_bytes,
                          .draw_count = 1,
                          .counter_offset_bytes = counter_offset_bytes};
  record_draw(commands, "vkCmdDrawIndirectByteCountEXT", Indexed::No,
              {.instance_count = instances, .first_instance = first_instance},
              commands.arena().make<DrawSource>(source));
}

void bind_feedback_buffers(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                           const VkDeviceSize* offsets, const VkDeviceSize* sizes) {
  check_range("transform feedback buffers", first, count, raster::kMaxFeedbackBuffers);
  for (uint32_t i = 0; i < count; ++i) {
    commands.graphics().feedback_buffers()[first + i] = range_of(buffers, offsets, sizes, i);
  }
}

raster::FeedbackCommand feedback_command(CommandBuffer& commands, uint32_t first, uint32_t count,
                                         const VkBuffer* counters, const VkDeviceSize* offsets) {
  check_range("transform feedback counters", first, count, raster::kMaxFeedbackBuffers);
  raster::FeedbackCommand command{.buffers = commands.graphics().feedback_buffers()};
  for (uint32_t i = 0; counters != nullptr && i < count; ++i) {
    if (const Buffer* counter = from_handle<Buffer>(counters[i])) {
      command.counters[first + i] = counter->checked_range(offsets != nullptr ? offsets[i] : 0, sizeof(uint32_t));
    }
  }
  return command;
}

void begin_feedback(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* counters,
                    const VkDeviceSize* offsets) {
  commands.record(exec::CommandKind::Control, "vkCmdBeginTransformFeedbackEXT",
                  [command = feedback_command(commands, first, count, counters, offsets)](exec::Executor& executor) {
                    executor.begin_transform_feedback(command);
                  });
}

void end_feedback(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* counters,
                  const VkDeviceSize* offsets) {
  commands.record(exec::CommandKind::Control, "vkCmdEndTransformFeedbackEXT",
                  [command = feedback_command(commands, first, count, counters, offsets)](exec::Executor& executor) {
                    executor.end_transform_feedback(command);
                  });
}

// clang-format off
SCORIA_ENTRY_POINTS(
    SCORIA_ENTRY(vkCmdBindVertexBuffers, bind_vertex_buffers),
    SCORIA_ENTRY(vkCmdBindVertexBuffers2, bind_vertex_buffers2),
    SCORIA_ENTRY(vkCmdBindIndexBuffer, bind_index_buffer),
    SCORIA_ENTRY(vkCmdBindIndexBuffer2, bind_index_buffer2),
    SCORIA_ENTRY(vkCmdDraw, draw),
    SCORIA_ENTRY(vkCmdDrawIndexed, draw_indexed),
    SCORIA_ENTRY(vkCmdDrawIndirect, draw_indirect<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirect, draw_indirect<Indexed::Yes>),
    SCORIA_ENTRY(vkCmdDrawIndirectCount, draw_indirect_count<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirectCount, draw_indirect_count<Indexed::Yes>),
    SCORIA_ENTRY(vkCmdDrawIndirectByteCountEXT, draw_byte_count),
    SCORIA_ENTRY(vkCmdBindTransformFeedbackBuffersEXT, bind_feedback_buffers),
    SCORIA_ENTRY(vkCmdBeginTransformFeedbackEXT, begin_feedback),
    SCORIA_ENTRY(vkCmdEndTransformFeedbackEXT, end_feedback))
// clang-format on

}  // namespace

void record_draw(CommandBuffer& commands, const char* name, Indexed indexed, const DrawRange& range,
                 const DrawSource* source) {
  GraphicsRecorder& graphics = commands.graphics();
  raster::DrawCommand command{{graphics.bindings(commands.arena()), range}, source};
  raster::DrawBindings& bindings = command.draw.bindings;
  bindings.resources = &commands.graphics_resources();
  if (indexed == Indexed::No) {
    bindings.indices = {};
  } else if (bindings.indices.index_bytes == 0) {
    fail_invalid("no index buffer is bound");
  }
  commands.record(exec::CommandKind::Draw, name, graphics.shader_set(),
                  [command](exec::Executor& executor) { executor.draw(command); });
}

}  // namespace scoria::api
