#include "api/indirect/indirect_layout.h"

#include <algorithm>
#include <bit>

#include "api/device/device.h"
#include "api/pipeline/state_values.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/bits.h"
#include "base/error.h"
#include "base/shader_stage.h"
#include "compiler/spirv/resources.h"

namespace scoria::api {
namespace {

using Kind = Token::Kind;

template <typename Details>
const Details& required(const Details* details) {
  if (details == nullptr) fail_null_argument();
  return *details;
}

Token execution_set_token(const VkIndirectCommandsExecutionSetTokenEXT& info) {
  if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) return {Kind::Pipeline, sizeof(uint32_t)};
  for_each_bit(info.shaderStages, [](uint32_t bit) {
    const std::optional<ShaderStage> stage = stage_of_bit(1U << bit);
    if (!stage || is_ray_stage(*stage)) fail_invalid("shader stage 0x%x has no shader objects", 1U << bit);
  });
  return {Kind::Shaders, static_cast<uint32_t>(std::popcount(info.shaderStages) * sizeof(uint32_t)), info.shaderStages};
}

Token push_token(Kind kind, const VkPushConstantRange& range) {
  const bool is_index = kind == Kind::SequenceIndex;
  check_range("bytes of push constants", range.offset, is_index ? sizeof(uint32_t) : range.size,
              spirv::kMaxPushConstantBytes);
  return {kind, is_index ? 0 : range.size, range.offset};
}

Token index_buffer_token(const VkIndirectCommandsIndexBufferTokenEXT& info) {
  const bool is_dxgi = info.mode == VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
  return {is_dxgi ? Kind::DxgiIndexBuffer : Kind::IndexBuffer, sizeof(VkBindIndexBufferIndirectCommandEXT)};
}

Token vertex_buffer_token(const VkIndirectCommandsVertexBufferTokenEXT& info) {
  check_range("vertex bindings", info.vertexBindingUnit, 1, raster::kMaxVertexBindings);
  return {Kind::VertexBuffer, sizeof(VkBindVertexBufferIndirectCommandEXT), info.vertexBindingUnit};
}

// The type is an int, as Debian 12's headers make constants of some values that the enum lacks.
Token token_of(int32_t type, const VkIndirectCommandsTokenDataEXT& data) {
  switch (type) {
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT: return execution_set_token(required(data.pExecutionSet));
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT:
      return push_token(Kind::PushConstants, required(data.pPushConstant).updateRange);
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_SEQUENCE_INDEX_EXT:
      return push_token(Kind::SequenceIndex, required(data.pPushConstant).updateRange);
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT: return index_buffer_token(required(data.pIndexBuffer));
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT: return vertex_buffer_token(required(data.pVertexBuffer));
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT: return {Kind::Dispatch, sizeof(VkDispatchIndirectCommand)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_TRACE_RAYS2_EXT:
      return {Kind::TraceRays, sizeof(VkTraceRaysIndirectCommand2KHR)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT: return {Kind::Draw, sizeof(VkDrawIndirectCommand)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT:
      return {Kind::DrawIndexed, sizeof(VkDrawIndexedIndirectCommand)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT:
      return {Kind::DrawCount, sizeof(VkDrawIndirectCountIndirectCommandEXT)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT:
      return {Kind::DrawIndexedCount, sizeof(VkDrawIndirectCountIndirectCommandEXT)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT:
      return {Kind::DrawMeshTasks, sizeof(VkDrawMeshTasksIndirectCommandEXT)};
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT:
      return {Kind::DrawMeshTasksCount, sizeof(VkDrawIndirectCountIndirectCommandEXT)};
    default: fail_invalid("token type %d needs an extension that the device lacks", type);
  }
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateIndirectCommandsLayoutEXT,
                                 create_object<IndirectLayout, VkIndirectCommandsLayoutCreateInfoEXT>),
                    SCORIA_ENTRY(vkDestroyIndirectCommandsLayoutEXT, destroy_object<IndirectLayout>))

}  // namespace

IndirectLayout::IndirectLayout(const VkIndirectCommandsLayoutCreateInfoEXT& info) : stride_bytes_(info.indirectStride) {
  check_range("tokens", 0, info.tokenCount, kMaxTokens);
  for (const VkIndirectCommandsLayoutTokenEXT& given : array_of(info.pTokens, info.tokenCount)) {
    if (given.offset >= kMaxSequenceBytes) fail_invalid("a token's offset of %u is past the limit", given.offset);
    Token& token = tokens_.emplace_back(token_of(given.type, given.data));
    token.offset_bytes = given.offset;
    if (token.size_bytes != 0) sequence_bytes_ = std::max(sequence_bytes_, token.offset_bytes + token.size_bytes);
  }
  if (tokens_.empty() || !action().is_action() || std::ranges::any_of(state_tokens(), &Token::is_action)) {
    fail_invalid("the last token, and no other, must draw, dispatch or trace rays");
  }
}

exec::CommandKind IndirectLayout::command_kind() const {
  if (action().kind == Kind::TraceRays) return exec::CommandKind::Trace;
  return action().kind == Kind::Dispatch ? exec::CommandKind::Dispatch : exec::CommandKind::Draw;
}

bool IndirectLayout::uses_execution_set() const {
  return std::ranges::any_of(
      tokens_, [](const Token& token) { return token.kind == Kind::Pipeline || token.kind == Kind::Shaders; });
}

}  // namespace scoria::api
