#include "api/command/graphics_recorder.h"

#include <algorithm>
#include <cstring>

#include "api/pipeline/graphics_shader.h"
#include "api/pipeline/state_values.h"
#include "api/pipeline/static_state.h"
#include "base/assert.h"
#include "base/bits.h"
#include "base/error.h"
#include "base/hash.h"

namespace scoria::api {
namespace {

bool same_bytes(const void* a, const void* b) { return std::memcmp(a, b, sizeof(raster::GraphicsState)) == 0; }

}  // namespace

void GraphicsRecorder::set_scissors(uint32_t first, std::span<const VkRect2D> scissors) {
  std::ranges::copy(scissors, dynamic_scissors_.begin() + first);
  bindings_.scissors = nullptr;
}

void GraphicsRecorder::bind_pipeline(const StaticState& state, const BoundShaders& shaders) {
  if (&state == static_state_) return;
  static_state_ = &state;
  shaders_ = shaders;
  bindings_.state = nullptr;
  shader_set_ = nullptr;
}

void GraphicsRecorder::bind_shader(ShaderStage stage, GraphicsShader* shader) {
  if (static_state_ != nullptr) {
    static_state_ = nullptr;
    shaders_ = {};
    bindings_.state = nullptr;
  }
  shaders_[stage] = shader;
  shader_set_ = nullptr;
}

void GraphicsRecorder::bind_vertex_buffer(uint32_t binding, const raster::BufferRange& range) {
  SCORIA_ASSERT(binding < vertex_buffers_.size());
  raster::BufferRange& bound = vertex_buffers_[binding];
  if (bound.data == range.data && bound.size_bytes == range.size_bytes) return;
  bound = range;
  bindings_.vertex_buffers = nullptr;
}

void GraphicsRecorder::set_vertex_stride(uint32_t binding, uint64_t stride_bytes) {
  if (stride_bytes == dynamic_state_.vertex_input.strides_bytes[binding]) return;
  set_stride(dynamic_state().vertex_input, binding, stride_bytes);
}

void GraphicsRecorder::snapshot_shaders(Arena& arena) {
  const bool has_vertex_shader = shaders_[ShaderStage::Vertex] != nullptr;
  if (has_vertex_shader == (shaders_[ShaderStage::Mesh] != nullptr)) {
    fail_invalid(has_vertex_shader ? "a vertex shader and a mesh shader are both bound"
                                   : "no graphics pipeline, vertex shader or mesh shader is bound");
  }
  auto* set = arena.make<runtime::ShaderSet>();
  for (uint32_t i = 0; i < kFixedStageCount; ++i) {
    bindings_.stages[i] = shaders_[i] != nullptr ? &shaders_[i]->stage : nullptr;
    set->stages[i] = shaders_[i] != nullptr ? &shaders_[i]->use : nullptr;
  }
  shader_set_ = set;
}

void GraphicsRecorder::snapshot_state(Arena& arena) {
  RecentState& recent = recent_states_[hash64(&static_state_, sizeof(static_state_)) % kRecentStateCount];
  if (recent.static_state != static_state_ || recent.dynamic_changes != dynamic_changes_) update(recent, arena);
  bindings_.state = recent.snapshot;
  bindings_.scissors = nullptr;
}

void GraphicsRecorder::update(RecentState& recent, Arena& arena) {
  raster::GraphicsState state = dynamic_state_;
  if (static_state_ != nullptr) static_state_->apply_to(state);
  const bool is_new = recent.snapshot == nullptr || !same_bytes(recent.snapshot, &state);
  recent = {is_new ? arena.make<raster::GraphicsState>(state) : recent.snapshot, static_state_, dynamic_changes_};
  if (!is_new) return;
  for_each_bit(state.vertex_input.attribute_mask, [&](uint32_t location) {
    const uint32_t binding = state.vertex_input.attributes[location].binding;
    if (binding < vertex_bindings_used_) return;
    vertex_bindings_used_ = binding + 1;
    bindings_.vertex_buffers = nullptr;
  });
}

void GraphicsRecorder::snapshot_scissors(Arena& arena) {
  const raster::ViewportState& state = bindings_.state->viewport;
  const bool is_static = static_state_ != nullptr && static_state_->is_static(static_state_->values.viewport.scissors);
  bindings_.scissors = is_static ? state.scissors.data()
                                 : arena.copy(dynamic_scissors_.data(), std::max(state.viewport_count, 1U)).data();
}

void GraphicsRecorder::snapshot_vertex_buffers(Arena& arena) {
  bindings_.vertex_buffers = arena.copy(vertex_buffers_.data(), vertex_bindings_used_).data();
}

}  // namespace scoria::api
