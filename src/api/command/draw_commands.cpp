#include "api/command/draw_commands.h"

#include "api/command/command_buffer.h"
#include "api/command/draw_sources.h"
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

constexpr uint32_t record_bytes(Indexed indexed) {
  return indexed == Indexed::Yes ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
}

template <Indexed kIndexed>
void draw_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                   uint32_t stride_bytes) {
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirect" : "vkCmdDrawIndirect", kIndexed, {},
              indirect_source(commands, record_bytes(kIndexed), buffer, offset_bytes, count, stride_bytes));
}

template <Indexed kIndexed>
void draw_indirect2(CommandBuffer& commands, const VkDrawIndirect2InfoKHR& info) {
  record_indirect_draws(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirect2KHR" : "vkCmdDrawIndirect2KHR",
                        kIndexed, info);
}

template <Indexed kIndexed>
void draw_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, Buffer& count_buffer,
                         VkDeviceSize count_offset_bytes, uint32_t max_count, uint32_t stride_bytes) {
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirectCount" : "vkCmdDrawIndirectCount", kIndexed,
              {},
              counted_source(commands, record_bytes(kIndexed), buffer.range(offset_bytes), stride_bytes,
                             count_buffer.checked_range(count_offset_bytes, sizeof(uint32_t)), max_count));
}

template <Indexed kIndexed>
void draw_indirect_count2(CommandBuffer& commands, const VkDrawIndirectCount2InfoKHR& info) {
  record_draw(commands, kIndexed == Indexed::Yes ? "vkCmdDrawIndexedIndirectCount2KHR" : "vkCmdDrawIndirectCount2KHR",
              kIndexed, {}, counted_source(commands, record_bytes(kIndexed), info));
}

// clang-format off
SCORIA_ENTRY_POINTS(
    SCORIA_ENTRY(vkCmdDraw, draw),
    SCORIA_ENTRY(vkCmdDrawIndexed, draw_indexed),
    SCORIA_ENTRY(vkCmdDrawIndirect, draw_indirect<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirect, draw_indirect<Indexed::Yes>),
    SCORIA_ENTRY(vkCmdDrawIndirectCount, draw_indirect_count<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirectCount, draw_indirect_count<Indexed::Yes>),
    SCORIA_ENTRY(vkCmdDrawIndirect2KHR, draw_indirect2<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirect2KHR, draw_indirect2<Indexed::Yes>),
    SCORIA_ENTRY(vkCmdDrawIndirectCount2KHR, draw_indirect_count2<Indexed::No>),
    SCORIA_ENTRY(vkCmdDrawIndexedIndirectCount2KHR, draw_indirect_count2<Indexed::Yes>))
// clang-format on

}  // namespace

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

void record_indirect_draws(CommandBuffer& commands, const char* name, Indexed indexed,
                           const VkDrawIndirect2InfoKHR& info) {
  record_draw(commands, name, indexed, {}, indirect_source(commands, record_bytes(indexed), info));
}

}  // namespace scoria::api
