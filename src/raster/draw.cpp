#include "raster/draw.h"

#include <algorithm>
#include <cstring>

#include "runtime/residency.h"

namespace scoria::raster {
namespace {

template <typename T>
T read(const std::byte* source) {
  T value;
  std::memcpy(&value, source, sizeof(T));
  return value;
}

DrawRange range_of(const DrawCommand& command, uint32_t index) {
  const DrawSource& source = *command.source;
  const std::byte* record = source.data + uint64_t{index} * source.stride_bytes;
  if (source.kind == DrawSource::Kind::Ranges) return read<DrawRange>(record);
  if (source.kind == DrawSource::Kind::ByteCount) {
    const uint32_t bytes = std::max(read<uint32_t>(record), source.counter_offset_bytes) - source.counter_offset_bytes;
    DrawRange range = command.draw.range;
    range.count = bytes / source.stride_bytes;
    return range;
  }
  if (command.draw.bindings.draws_meshes()) {
    const auto draw = read<VkDrawMeshTasksIndirectCommandEXT>(record);
    return range_of_workgroups(draw.groupCountX, draw.groupCountY, draw.groupCountZ, index);
  }
  return read_indirect_range(record, command.draw.bindings.indices.index_bytes != 0, index);
}

bool is_empty(const DrawRange& range) { return range.count == 0 || range.instance_count == 0; }

}  // namespace

DrawRange read_indirect_range(const std::byte* record, bool has_indices, uint32_t draw_index) {
  if (has_indices) {
    const auto draw = read<VkDrawIndexedIndirectCommand>(record);
    return {draw.indexCount, draw.instanceCount, draw.firstIndex, draw.vertexOffset, draw.firstInstance, draw_index};
  }
  const auto draw = read<VkDrawIndirectCommand>(record);
  return {draw.vertexCount, draw.instanceCount, draw.firstVertex, 0, draw.firstInstance, draw_index};
}

void for_each_draw(const DrawCommand& command, FunctionRef<void(const Draw&)> visit) {
  if (command.source == nullptr) {
    if (!is_empty(command.draw.range)) visit(command.draw);
    return;
  }
  const DrawSource& source = *command.source;
  uint32_t count = source.draw_count;
  if (source.count_in_memory != nullptr) count = std::min(count, read<uint32_t>(source.count_in_memory));
  Draw draw = command.draw;
  for (uint32_t index = 0; index < count; ++index) {
    draw.range = range_of(command, index);
    if (!is_empty(draw.range)) visit(draw);
  }
}

void FeedbackTargets::begin(const FeedbackCommand& command) {
  buffers = command.buffers;
  for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
    written_bytes[i] = command.counters[i] != nullptr ? read<uint32_t>(command.counters[i]) : 0;
  }
}

void FeedbackTargets::end(const FeedbackCommand& command) const {
  for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
    const auto counter = static_cast<uint32_t>(written_bytes[i]);
    if (command.counters[i] == nullptr || runtime::is_unbound(command.counters[i])) continue;
    std::memcpy(command.counters[i], &counter, sizeof(counter));
  }
}

}  // namespace scoria::raster
