#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "base/function_ref.h"
#include "base/shader_stage.h"
#include "raster/graphics_state.h"

namespace scoria::spirv {
struct Resources;
}

namespace scoria::raster {

class Stage;

struct BufferRange {
  std::byte* data = nullptr;
  uint64_t size_bytes = 0;
};

struct IndexBuffer {
  BufferRange range;
  uint32_t index_bytes = 0;             // 1, 2 or 4; 0 for a draw without indices
  uint32_t restart_index = UINT32_MAX;  // only as many bytes of it count
};

// What is bound when a draw is recorded. It points into the command buffer, whose draws share whatever did not change
// between them: equal pointers mean equal content for as long as the command buffer is being executed.
struct DrawBindings {
  const GraphicsState* state = nullptr;
  const VkRect2D* scissors = nullptr;           // one for each viewport; those in `state` are not used
  PerStage<Stage*> stages{};                    // null where there is no shader
  const BufferRange* vertex_buffers = nullptr;  // by binding, for every binding that an attribute names
  IndexBuffer indices;
  const spirv::Resources* resources = nullptr;

  bool draws_meshes() const { return stages[ShaderStage::Mesh] != nullptr; }
};

struct DrawRange {
  uint32_t count = 0;  // of vertices or indices
  uint32_t instance_count = 0;
  uint32_t first = 0;  // vertex or index
  int32_t vertex_offset = 0;
  uint32_t first_instance = 0;
  uint32_t draw_index = 0;
};

// A mesh draw keeps its grid of workgroups in the first three numbers.
inline DrawRange range_of_workgroups(uint32_t x, uint32_t y, uint32_t z, uint32_t draw_index = 0) {
  return {.count = z != 0 ? x : 0, .instance_count = y, .first = z, .draw_index = draw_index};
}
inline std::array<uint32_t, 3> workgroups_of(const DrawRange& range) {
  return {range.count, range.instance_count, range.first};
}

// One draw with all its numbers known.
struct Draw {
  DrawBindings bindings;
  DrawRange range;
};

// Where the numbers of a draw command come from, when they are not in the command itself.
struct DrawSource {
  enum class Kind : uint8_t {
    Ranges,     // `data` holds DrawRange records
    Indirect,   // `data` holds Vulkan's records for plain, indexed or mesh draws, as the bindings have it
    ByteCount,  // `data` is a transform feedback counter; `stride_bytes` is the size of a vertex
  };
  Kind kind = Kind::Ranges;
  const std::byte* data = nullptr;
  uint32_t stride_bytes = 0;
  uint32_t draw_count = 0;
  const std::byte* count_in_memory = nullptr;  // if set, a 32-bit count that `draw_count` caps
  uint32_t counter_offset_bytes = 0;
};

// What every vkCmdDraw* records.
struct DrawCommand {
  Draw draw;
  const DrawSource* source = nullptr;  // null: `draw.range` is the one draw
};

// Reads a VkDrawIndirectCommand or, with indices, a VkDrawIndexedIndirectCommand.
DrawRange read_indirect_range(const std::byte* record, bool has_indices, uint32_t draw_index = 0);

// Reads the command's numbers from memory where it has to, and visits each of its draws that is not empty.
void for_each_draw(const DrawCommand& command, FunctionRef<void(const Draw&)> visit);

inline constexpr uint32_t kMaxFeedbackBuffers = 4;
inline constexpr uint32_t kMaxVertexStreams = 4;

// What vkCmdBeginTransformFeedbackEXT and vkCmdEndTransformFeedbackEXT record.
struct FeedbackCommand {
  std::array<BufferRange, kMaxFeedbackBuffers> buffers{};
  std::array<std::byte*, kMaxFeedbackBuffers> counters{};  // null where the command names none
};

// Transform feedback while it is active. All earlier draws must have finished before it is begun or ended.
struct FeedbackTargets {
  std::array<BufferRange, kMaxFeedbackBuffers> buffers{};
  std::array<uint64_t, kMaxFeedbackBuffers> written_bytes{};
  // Batches run in parallel and take turns to write.
  uint64_t turns_given = 0;
  std::atomic<uint64_t> turn = 0;

  void begin(const FeedbackCommand& command);
  void end(const FeedbackCommand& command) const;
};

}  // namespace scoria::raster
