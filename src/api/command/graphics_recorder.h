#pragma once

#include <array>
#include <cstdint>

#include "base/arena.h"
#include "raster/draw.h"
#include "runtime/shader_info.h"

namespace scoria::api {

struct GraphicsShader;
class StaticState;

using BoundShaders = PerStage<GraphicsShader*>;

// Throws Error unless it is one of the five graphics stages.
ShaderStage graphics_stage_of(VkShaderStageFlagBits bit);

// The graphics state of a command buffer that is being recorded. Draws share copies of it in the arena.
class GraphicsRecorder {
 public:
  // To change it. The static state of a bound pipeline hides its own fields, and leaves them as they are.
  raster::GraphicsState& dynamic_state() {
    bindings_.state = nullptr;
    return dynamic_state_;
  }

  void bind_pipeline(const StaticState& state, const BoundShaders& shaders);
  // Unbinds any pipeline. The shader may be null.
  void bind_shader(ShaderStage stage, GraphicsShader* shader);

  void bind_vertex_buffer(uint32_t binding, const raster::BufferRange& range);
  void bind_index_buffer(const raster::IndexBuffer& buffer) { bindings_.indices = buffer; }
  std::array<raster::BufferRange, raster::kMaxFeedbackBuffers>& feedback_buffers() { return feedback_buffers_; }

  // What a draw recorded now uses, but for its resources. Throws Error if no vertex shader is bound.
  const raster::DrawBindings& bindings(Arena& arena) {
    if (shader_set_ == nullptr) copy_shaders(arena);
    if (bindings_.state == nullptr) copy_state(arena);
    if (bindings_.vertex_buffers == nullptr) copy_vertex_buffers(arena);
    return bindings_;
  }
  // Valid after bindings().
  const runtime::ShaderSet* shader_set() const { return shader_set_; }

 private:
  static constexpr uint32_t kRecentStateCount = 16;

  void copy_shaders(Arena& arena);
  void copy_state(Arena& arena);
  void copy_vertex_buffers(Arena& arena);

  raster::GraphicsState dynamic_state_ = raster::GraphicsState();
  const StaticState* static_state_ = nullptr;
  BoundShaders shaders_{};
  std::array<raster::BufferRange, raster::kMaxVertexBindings> vertex_buffers_{};
  uint32_t vertex_bindings_used_ = 1;  // covers every binding that an attribute has named so far
  std::array<raster::BufferRange, raster::kMaxFeedbackBuffers> feedback_buffers_{};

  // The copies, or null where something has changed since.
  raster::DrawBindings bindings_;
  const runtime::ShaderSet* shader_set_ = nullptr;
  // By pipeline, so that going back and forth between a few makes no new copies.
  std::array<const raster::GraphicsState*, kRecentStateCount> recent_states_{};
};

}  // namespace scoria::api
