#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/arena.h"
#include "raster/draw.h"
#include "runtime/shader_info.h"

namespace scoria::api {

struct GraphicsShader;
class StaticState;

using BoundShaders = PerStage<GraphicsShader*>;

// The graphics state of a command buffer that is being recorded. A draw points to snapshots of its parts in the arena,
// and shares each with the draws before it until that part changes.
class GraphicsRecorder {
 public:
  // For vkCmdSet*: the call marks the state as changed. At a draw, the bound pipeline's static state takes precedence
  // field by field, without overwriting anything here.
  raster::GraphicsState& dynamic_state() {
    bindings_.state = nullptr;
    ++dynamic_changes_;
    return dynamic_state_;
  }

  // Scissors change from draw to draw in 2D drawing, so they have a snapshot of their own.
  void set_scissors(uint32_t first, std::span<const VkRect2D> scissors);

  void bind_pipeline(const StaticState& state, const BoundShaders& shaders);
  // Unbinds any pipeline. The shader may be null.
  void bind_shader(ShaderStage stage, GraphicsShader* shader);

  void bind_vertex_buffer(uint32_t binding, const raster::BufferRange& range);
  // It comes with each vertex buffer and is seldom new, so it marks the state as changed only if it is.
  void set_vertex_stride(uint32_t binding, uint64_t stride_bytes);
  void bind_index_buffer(const raster::IndexBuffer& buffer) { bindings_.indices = buffer; }
  // Until the next index buffer is bound.
  void set_restart_index(uint32_t index) { bindings_.indices.restart_index = index; }
  std::array<raster::BufferRange, raster::kMaxFeedbackBuffers>& feedback_buffers() { return feedback_buffers_; }

  // What a draw recorded now uses, except its descriptors. Throws Error without a vertex or a mesh shader.
  const raster::DrawBindings& bindings(Arena& arena) {
    if (shader_set_ == nullptr) snapshot_shaders(arena);
    if (bindings_.state == nullptr) snapshot_state(arena);
    if (bindings_.scissors == nullptr) snapshot_scissors(arena);
    if (bindings_.vertex_buffers == nullptr) snapshot_vertex_buffers(arena);
    return bindings_;
  }
  // Valid after bindings().
  const runtime::ShaderSet* shader_set() const { return shader_set_; }

 private:
  static constexpr uint32_t kRecentStateCount = 16;

  // A snapshot of the state, and what it was last found to be equal to.
  struct RecentState {
    const raster::GraphicsState* snapshot = nullptr;
    const StaticState* static_state = nullptr;
    uint64_t dynamic_changes = 0;
  };

  void snapshot_shaders(Arena& arena);
  void snapshot_state(Arena& arena);
  void update(RecentState& recent, Arena& arena);
  void snapshot_scissors(Arena& arena);
  void snapshot_vertex_buffers(Arena& arena);

  raster::GraphicsState dynamic_state_ = raster::GraphicsState();
  uint64_t dynamic_changes_ = 1;
  std::array<VkRect2D, raster::kMaxViewports> dynamic_scissors_{};
  const StaticState* static_state_ = nullptr;
  BoundShaders shaders_{};
  std::array<raster::BufferRange, raster::kMaxVertexBindings> vertex_buffers_{};
  uint32_t vertex_bindings_used_ = 1;  // covers every binding that an attribute has named so far
  std::array<raster::BufferRange, raster::kMaxFeedbackBuffers> feedback_buffers_{};

  // The snapshots. Each is null if its part has changed since it was taken.
  raster::DrawBindings bindings_;
  const runtime::ShaderSet* shader_set_ = nullptr;
  // The last snapshot for each hash of a pipeline, so that alternating between a few pipelines takes no new ones.
  std::array<RecentState, kRecentStateCount> recent_states_{};
};

}  // namespace scoria::api
