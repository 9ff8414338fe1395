// VK_EXT_transform_feedback. Its indexed queries are in api/query/query_pool.cpp.

#include "api/command/command_buffer.h"
#include "api/command/draw_commands.h"
#include "api/command/graphics_recorder.h"
#include "api/pipeline/state_values.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/error.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using raster::DrawSource;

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
    commands.graphics().feedback_buffers()[first + i] =
        bound_range(buffers[i], offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE);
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

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdDrawIndirectByteCountEXT, draw_byte_count),
                    SCORIA_ENTRY(vkCmdBindTransformFeedbackBuffersEXT, bind_feedback_buffers),
                    SCORIA_ENTRY(vkCmdBeginTransformFeedbackEXT, begin_feedback),
                    SCORIA_ENTRY(vkCmdEndTransformFeedbackEXT, end_feedback))

}  // namespace
}  // namespace scoria::api
