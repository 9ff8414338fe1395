#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "api/device/object.h"
#include "exec/command_list.h"

namespace scoria::api {

// Enough for a token for each vertex binding and each word of the push constants.
inline constexpr uint32_t kMaxTokens = 128;
inline constexpr uint32_t kMaxSequenceBytes = 1U << 16;

// One step of a sequence. The comments say what it reads from device memory.
struct Token {
  enum class Kind : uint8_t {
    Pipeline,         // an index in the execution set
    Shaders,          // such an index for each stage
    PushConstants,    // their bytes
    SequenceIndex,    // nothing
    IndexBuffer,      // VkBindIndexBufferIndirectCommandEXT
    DxgiIndexBuffer,  // the same with a DXGI_FORMAT for the type
    VertexBuffer,     // VkBindVertexBufferIndirectCommandEXT
    // The actions.
    Dispatch,            // VkDispatchIndirectCommand
    TraceRays,           // VkTraceRaysIndirectCommand2KHR
    Draw,                // VkDrawIndirectCommand
    DrawIndexed,         // VkDrawIndexedIndirectCommand
    DrawMeshTasks,       // VkDrawMeshTasksIndirectCommandEXT
    DrawCount,           // VkDrawIndirectCountIndirectCommandEXT
    DrawIndexedCount,    // the same
    DrawMeshTasksCount,  // the same
  };

  Kind kind = Kind::Draw;
  uint32_t size_bytes = 0;
  uint32_t target = 0;        // the stages of shaders, the offset of push constants, or the binding of a vertex buffer
  uint32_t offset_bytes = 0;  // in the sequence

  bool is_action() const { return kind >= Kind::Dispatch; }
};

// What each sequence of generated commands consists of: tokens that set state, and then one that does work.
class IndirectLayout : public ObjectOf<VkIndirectCommandsLayoutEXT> {
 public:
  // Throws Error for tokens that make no such sequence, or are past a limit.
  explicit IndirectLayout(const VkIndirectCommandsLayoutCreateInfoEXT& info);

  std::span<const Token> tokens() const { return tokens_; }
  std::span<const Token> state_tokens() const { return tokens().first(tokens_.size() - 1); }
  const Token& action() const { return tokens_.back(); }

  exec::CommandKind command_kind() const;
  bool uses_execution_set() const;
  uint32_t stride_bytes() const { return stride_bytes_; }
  // From the start of a sequence to the end of what its tokens read.
  uint32_t sequence_bytes() const { return sequence_bytes_; }

 private:
  std::vector<Token> tokens_;
  uint32_t stride_bytes_;
  uint32_t sequence_bytes_ = 0;
};

}  // namespace scoria::api
