#include "api/indirect/sequence_recorder.h"

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "api/command/dispatch_commands.h"
#include "api/command/draw_commands.h"
#include "api/command/mesh_draws.h"
#include "api/command/vertex_buffers.h"
#include "api/indirect/decoder.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/shader_object.h"
#include "api/rays/trace_commands.h"
#include "base/error.h"

namespace scoria::api {
namespace {

using Kind = Token::Kind;

// Reports give the name of the command that is being decoded, and never this one.
constexpr const char* kName = "generated draw";

// VkBindIndexBufferIndirectCommandEXT, with a type that can hold whatever the memory does.
struct IndexBufferView {
  VkDeviceAddress address;
  uint32_t size_bytes;
  uint32_t type;
};

struct IndexFormat {
  VkIndexType type;
  uint32_t dxgi_format;
};

// DXGI_FORMAT_R32_UINT, R16_UINT and R8_UINT.
constexpr IndexFormat kIndexFormats[] = {
    {VK_INDEX_TYPE_UINT32, 42}, {VK_INDEX_TYPE_UINT16, 57}, {VK_INDEX_TYPE_UINT8, 62}};

VkIndexType index_type_of(const IndexBufferView& view, bool is_dxgi) {
  for (const IndexFormat& format : kIndexFormats) {
    if (view.type == (is_dxgi ? format.dxgi_format : static_cast<uint32_t>(format.type))) return format.type;
  }
  // Direct3D unbinds with a view of all zeros.
  if (view.address == 0) return VK_INDEX_TYPE_UINT32;
  fail_invalid("%s %u cannot be drawn with", is_dxgi ? "DXGI format" : "index type", view.type);
}

void bind_indices(CommandBuffer& commands, const std::byte* input, bool is_dxgi) {
  const auto view = read_parameters<IndexBufferView>(input);
  bind_index_buffer3(commands,
                     {.addressRange = {view.address, view.size_bytes}, .indexType = index_type_of(view, is_dxgi)});
}

void bind_vertices(CommandBuffer& commands, const std::byte* input, uint32_t binding) {
  const auto view = read_parameters<VkBindVertexBufferIndirectCommandEXT>(input);
  const VkBindVertexBuffer3InfoKHR info{.setStride = VK_TRUE,
                                        .addressRange = {view.bufferAddress, view.size, view.stride}};
  bind_vertex_buffers3(commands, binding, 1, &info);
}

}  // namespace

void SequenceRecorder::record(const std::byte* data, exec::Sequence& sequence) {
  const Kind action = layout_.action().kind;
  const std::byte* input = data + layout_.action().offset_bytes;
  if (action == Kind::Dispatch || action == Kind::DrawMeshTasks) {
    const auto [x, y, z] = read_parameters<std::array<uint32_t, 3>>(input);
    if (x == 0 || y == 0 || z == 0) return;
    set_state(data, sequence);
    action == Kind::Dispatch ? dispatch(commands_, x, y, z) : draw_mesh_tasks(commands_, x, y, z);
  } else if (action == Kind::TraceRays) {
    set_state(data, sequence);
    trace_rays(commands_, read_parameters<VkTraceRaysIndirectCommand2KHR>(input));
  } else if (action == Kind::Draw || action == Kind::DrawIndexed) {
    const raster::DrawRange range = raster::read_indirect_range(input, action == Kind::DrawIndexed);
    if (range.count == 0 || range.instance_count == 0) return;
    set_state(data, sequence);
    record_draw(commands_, kName, action == Kind::DrawIndexed ? Indexed::Yes : Indexed::No, range);
  } else {
    const auto draws = read_parameters<VkDrawIndirectCountIndirectCommandEXT>(input);
    const VkDrawIndirect2InfoKHR info{.addressRange = {draws.bufferAddress, VK_WHOLE_SIZE, draws.stride},
                                      .drawCount = std::min(draws.commandCount, max_draw_count_)};
    if (info.drawCount == 0) return;
    set_state(data, sequence);
    if (action == Kind::DrawMeshTasksCount) return draw_mesh_tasks_indirect2(commands_, info);
    record_indirect_draws(commands_, kName, action == Kind::DrawIndexedCount ? Indexed::Yes : Indexed::No, info);
  }
}

void SequenceRecorder::set_state(const std::byte* data, exec::Sequence& sequence) {
  RecordingState& state = commands_.state();
  const exec::CommandKind kind = layout_.command_kind();
  ResourceBindings& resources = kind == exec::CommandKind::Draw       ? state.graphics_resources
                                : kind == exec::CommandKind::Dispatch ? state.compute_resources
                                                                      : state.ray_resources;
  for (const Token& token : layout_.state_tokens()) {
    const std::byte* input = data + token.offset_bytes;
    switch (token.kind) {
      case Kind::Pipeline: bind_pipeline(input, sequence); break;
      case Kind::Shaders: bind_shaders(token.target, input, sequence); break;
      case Kind::PushConstants: resources.push_constants(token.target, {input, token.size_bytes}); break;
      case Kind::SequenceIndex:
        resources.push_constants(token.target, std::as_bytes(std::span(&sequence.index, 1)));
        break;
      case Kind::IndexBuffer:
      case Kind::DxgiIndexBuffer: bind_indices(commands_, input, token.kind == Kind::DxgiIndexBuffer); break;
      case Kind::VertexBuffer: bind_vertices(commands_, input, token.target); break;
      default: break;
    }
  }
}

void SequenceRecorder::bind_pipeline(const std::byte* input, exec::Sequence& sequence) {
  const auto index = read_parameters<uint32_t>(input);
  sequence.execution_set_indices.fill(index);
  const VkPipeline pipeline = execution_set_->pipeline(index);
  if (std::exchange(pipeline_, pipeline) != pipeline) object_of<Pipeline>(pipeline).bind(commands_);
}

void SequenceRecorder::bind_shaders(VkShaderStageFlags stages, const std::byte* input, exec::Sequence& sequence) {
  // The indices are in the order of the stages' bits, which need not be that of the table.
  for (const ShaderStageRow& row : kShaderStages) {
    if ((stages & row.bit) == 0) continue;
    const auto index = read_parameters<uint32_t>(input + std::popcount(stages & (row.bit - 1U)) * sizeof(uint32_t));
    sequence.execution_set_indices[row.stage] = index;
    const VkShaderEXT shader = execution_set_->shader(index);
    if (std::exchange(shaders_[row.stage], shader) != shader) api::bind_shaders(commands_, 1, &row.bit, &shader);
  }
}

}  // namespace scoria::api
