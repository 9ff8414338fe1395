#include "api/command/draw_commands.h"

#include <algorithm>
#include <span>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "base/error.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using raster::DrawRange;
using raster::DrawSource;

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
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirect" : "vkCmdDrawIndirect", kIndexed, {},
              indirect_source(commands, buffer, offset_bytes, count, stride_bytes, kIndirectBytes<kIndexed>));
}

template <Indexed kIndexed>
void draw_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, Buffer& count_buffer,
                         VkDeviceSize count_offset_bytes, uint32_t max_count, uint32_t stride_bytes) {
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirectCount" : "vkCmdDrawIndirectCount", kIndexed,
              {},
              counted_indirect_source(commands, buffer, offset_bytes, count_buffer, count_offset_bytes, max_count,
                                      stride_bytes, kIndirectBytes<kIndexed>));
}

// clang-format off
SCORIA_ENTRY_POINTS(
    SCORIA_ENTRY(vkCmdDraw, draw),
    SCORIA_ENTRY(vkCmdDrawIndexed, draw_indexed),
    SCORIA_ENTRY(vkCmdDrawIndirect, draw_indirect<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirect, draw_indirect<Indexed::Yes>),
    SCORIA_ENTRY(vkCmdDrawIndirectCount, draw_indirect_count<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirectCount, draw_indirect_count<Indexed::Yes>))
// clang-format on

}  // namespace

const DrawSource* indirect_source(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                                  uint32_t stride_bytes, uint32_t record_bytes) {
  DrawSource source{.kind = DrawSource::Kind::Indirect, .stride_bytes = stride_bytes, .draw_count = count};
  if (count != 0) {
    source.data = buffer.checked_range(offset_bytes, uint64_t{count - 1} * stride_bytes + record_bytes);
  }
  return commands.arena().make<DrawSource>(source);
}

const DrawSource* counted_indirect_source(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                          Buffer& count_buffer, VkDeviceSize count_offset_bytes, uint32_t max_count,
                                          uint32_t stride_bytes, uint32_t record_bytes) {
  // Applications often pass a maximum count that their buffer could not hold, so it is capped and not refused.
  const std::span<std::byte> records = buffer.range(offset_bytes);
  uint64_t records_in_buffer = records.size() < record_bytes ? 0 : max_count;
  if (records_in_buffer != 0 && stride_bytes != 0)
    records_in_buffer = (records.size() - record_bytes) / stride_bytes + 1;
  const DrawSource source{.kind = DrawSource::Kind::Indirect,
                          .data = records.data(),
                          .stride_bytes = stride_bytes,
                          .draw_count = static_cast<uint32_t>(std::min<uint64_t>(max_count, records_in_buffer)),
                          .count_in_memory = count_buffer.checked_range(count_offset_bytes, sizeof(uint32_t))};
  return commands.arena().make<DrawSource>(source);
}

void record_draw(CommandBuffer& commands, const char* name, Indexed indexed, const DrawRange& range,
                 const DrawSource* source) {
  GraphicsRecorder& graphics = commands.graphics();
  raster::DrawCommand command{{graphics.bindings(commands.arena()), range}, source};
  raster::DrawBindings& bindings = command.draw.bindings;
  if (bindings.draws_meshes()) fail_invalid("a mesh shader is bound, and no vertex shader");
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
