// VK_EXT_transform_feedback. Its indexed queries are in api/query/query_pool.cpp.

#include <array>

#include "api/command/address_ranges.h"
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

constexpr runtime::AddressUse kCounter{"the counter"};

// By feedback buffer; null where a command names none.
using Counters = std::array<std::byte*, raster::kMaxFeedbackBuffers>;

void record_byte_count_draw(CommandBuffer& commands, const char* name, uint32_t instances, uint32_t first_instance,
                            const std::byte* counter, uint32_t counter_offset_bytes, uint32_t vertex_stride_bytes) {
  if (vertex_stride_bytes == 0) fail_invalid("the vertex stride is zero");
  const DrawSource source{.kind = DrawSource::Kind::ByteCount,
                          .data = counter,
                          .stride_bytes = vertex_stride_bytes,
                          .draw_count = 1,
                          .counter_offset_bytes = counter_offset_bytes};
  record_draw(commands, name, Indexed::No, {.instance_count = instances, .first_instance = first_instance},
              commands.arena().make<DrawSource>(source));
}

void draw_byte_count(CommandBuffer& commands, uint32_t instances, uint32_t first_instance, Buffer& counter,
                     VkDeviceSize offset_bytes, uint32_t counter_offset_bytes, uint32_t vertex_stride_bytes) {
  record_byte_count_draw(commands, "vkCmdDrawIndirectByteCountEXT", instances, first_instance,
                         counter.checked_range(offset_bytes, sizeof(uint32_t)), counter_offset_bytes,
                         vertex_stride_bytes);
}

void draw_byte_count2(CommandBuffer& commands, uint32_t instances, uint32_t first_instance,
                      const VkBindTransformFeedbackBuffer2InfoEXT& counter, uint32_t counter_offset_bytes,
                      uint32_t vertex_stride_bytes) {
  record_byte_count_draw(commands, "vkCmdDrawIndirectByteCount2EXT", instances, first_instance,
                         checked_start(commands, counter.addressRange, sizeof(uint32_t), kCounter),
                         counter_offset_bytes, vertex_stride_bytes);
}

void bind_feedback_buffers(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                           const VkDeviceSize* offsets, const VkDeviceSize* sizes) {
  check_range("transform feedback buffers", first, count, raster::kMaxFeedbackBuffers);
  for (uint32_t i = 0; i < count; ++i) {
    commands.graphics().feedback_buffers()[first + i] =
        bound_range(buffers[i], offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE);
  }
}

void bind_feedback_buffers2(CommandBuffer& commands, uint32_t first, uint32_t count,
                            const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  check_range("transform feedback buffers", first, count, raster::kMaxFeedbackBuffers);
  for (uint32_t i = 0; i < count; ++i) {
    const VkDeviceAddressRangeKHR range = infos != nullptr ? infos[i].addressRange : VkDeviceAddressRangeKHR{};
    commands.graphics().feedback_buffers()[first + i] =
        bound_range(bytes_of(commands, range, {"the transform feedback buffer", true}));
  }
}

void record_begin(CommandBuffer& commands, const Counters& counters) {
  const raster::FeedbackCommand command{commands.graphics().feedback_buffers(), counters};
  commands.record(exec::CommandKind::Control, "vkCmdBeginTransformFeedbackEXT",
                  [command](exec::Executor& executor) { executor.begin_transform_feedback(command); });
}

void record_end(CommandBuffer& commands, const Counters& counters) {
  const raster::FeedbackCommand command{commands.graphics().feedback_buffers(), counters};
  commands.record(exec::CommandKind::Control, "vkCmdEndTransformFeedbackEXT",
                  [command](exec::Executor& executor) { executor.end_transform_feedback(command); });
}

template <auto kRecord>
void with_counter_buffers(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                          const VkDeviceSize* offsets) {
  check_range("transform feedback counters", first, count, raster::kMaxFeedbackBuffers);
  Counters counters{};
  for (uint32_t i = 0; buffers != nullptr && i < count; ++i) {
    if (const Buffer* buffer = from_handle<Buffer>(buffers[i])) {
      counters[first + i] = buffer->checked_range(offsets != nullptr ? offsets[i] : 0, sizeof(uint32_t));
    }
  }
  kRecord(commands, counters);
}

template <auto kRecord>
void with_counter_ranges(CommandBuffer& commands, uint32_t first, uint32_t count,
                         const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  check_range("transform feedback counters", first, count, raster::kMaxFeedbackBuffers);
  Counters counters{};
  for (uint32_t i = 0; infos != nullptr && i < count; ++i) {
    const VkDeviceAddressRangeKHR& range = infos[i].addressRange;
    if (range.size != 0) counters[first + i] = checked_start(commands, range, sizeof(uint32_t), kCounter);
  }
  kRecord(commands, counters);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdDrawIndirectByteCountEXT, draw_byte_count),
                    SCORIA_ENTRY(vkCmdDrawIndirectByteCount2EXT, draw_byte_count2),
                    SCORIA_ENTRY(vkCmdBindTransformFeedbackBuffersEXT, bind_feedback_buffers),
                    SCORIA_ENTRY(vkCmdBindTransformFeedbackBuffers2EXT, bind_feedback_buffers2),
                    SCORIA_ENTRY(vkCmdBeginTransformFeedbackEXT, with_counter_buffers<record_begin>),
                    SCORIA_ENTRY(vkCmdBeginTransformFeedback2EXT, with_counter_ranges<record_begin>),
                    SCORIA_ENTRY(vkCmdEndTransformFeedbackEXT, with_counter_buffers<record_end>),
                    SCORIA_ENTRY(vkCmdEndTransformFeedback2EXT, with_counter_ranges<record_end>))

}  // namespace
}  // namespace scoria::api
