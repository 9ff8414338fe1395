#pragma once

#include <cstddef>
#include <cstdint>

#include "api/command/command_buffer.h"
#include "api/indirect/execution_set.h"
#include "api/indirect/indirect_layout.h"
#include "exec/sequence.h"

namespace scoria::api {

// Records sequences of generated commands, each token as the Vulkan command that the specification equates it with.
class SequenceRecorder {
 public:
  // The execution set is null only if the layout uses none.
  SequenceRecorder(CommandBuffer& commands, const IndirectLayout& layout, const ExecutionSet* execution_set,
                   uint32_t max_draw_count)
      : commands_(commands), layout_(layout), execution_set_(execution_set), max_draw_count_(max_draw_count) {}

  // `data` has the layout's sequence_bytes(). Fills in the sequence's execution set indices. Throws Error for a bad
  // value, unless the action is empty: the other tokens of such a sequence are not looked at.
  void record(const std::byte* data, exec::Sequence& sequence);

 private:
  void set_state(const std::byte* data, exec::Sequence& sequence);
  void bind_pipeline(const std::byte* input, exec::Sequence& sequence);
  void bind_shaders(VkShaderStageFlags stages, const std::byte* input, exec::Sequence& sequence);

  CommandBuffer& commands_;
  const IndirectLayout& layout_;
  const ExecutionSet* execution_set_;
  uint32_t max_draw_count_;
  // What the sequences so far have bound, so that the next can share their snapshots.
  VkPipeline pipeline_ = VK_NULL_HANDLE;
  PerStage<VkShaderEXT> shaders_{};
};

}  // namespace scoria::api
