// VK_EXT_device_generated_commands. Sequences are decoded when their command runs, which costs about as much as to
// record them. So preprocessing has nothing to prepare, and the specification keeps the input the same until execution.

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "api/command/command_buffer.h"
#include "api/command/graphics_recorder.h"
#include "api/device/device.h"
#include "api/indirect/decoder.h"
#include "api/indirect/sequence_recorder.h"
#include "api/registry/entry_point.h"
#include "api/registry/properties.h"
#include "api/resource/memory.h"
#include "base/error.h"
#include "base/settings.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using observe::ByteRange;

// Not zero, so that a program takes the same path as on a GPU.
constexpr VkDeviceSize kPreprocessBytes = 256;

constexpr observe::AccessType kPreprocessRead{"read of generated commands",
                                              VK_PIPELINE_STAGE_2_COMMAND_PREPROCESS_BIT_NV,
                                              VK_ACCESS_2_COMMAND_PREPROCESS_READ_BIT_NV};
// A GPU reads in either stage, depending on its design and on whether the input was preprocessed.
constexpr observe::AccessType kExecutionRead{kPreprocessRead.name,
                                             kPreprocessRead.stages | VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT,
                                             kPreprocessRead.accesses | VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT};

// Where the sequences of a command are in device memory, and how they are read.
class SequenceStream {
 public:
  SequenceStream(CommandBuffer& commands, const VkGeneratedCommandsInfoEXT& info, bool only_preprocesses)
      : device_(commands.device()),
        layout_(object_of<IndirectLayout>(info.indirectCommandsLayout)),
        range_{info.indirectAddress, info.indirectAddressSize},
        count_address_(info.sequenceCountAddress),
        max_count_(info.maxSequenceCount),
        only_preprocesses_(only_preprocesses) {}

  const IndirectLayout& layout() const { return layout_; }
  // Preprocessing stands outside render passes, and is neither conditional nor instrumented.
  CommandKind kind() const {
    if (only_preprocesses_) return CommandKind::Transfer;
    return layout_.command_kind();
  }

  // Calls prepare(CommandBuffer&) for each new decoder, and then record(const std::byte* data, exec::Sequence&) for
  // each of its sequences.
  template <typename Prepare, typename Record>
  void decode(exec::Executor& executor, Prepare prepare, Record record) const {
    uint32_t count = 0;
    uint32_t index = 0;
    do {
      Decoder decoder(device_, executor);
      CommandBuffer& commands = decoder.commands();
      if (index == 0 && !decoder.run(nullptr, [&] { count = read_count(commands); })) return;
      prepare(commands);
      for (const uint32_t end = index + std::min(count - index, Decoder::kMaxSequences); index < end; ++index) {
        exec::Sequence& sequence = *commands.arena().make<exec::Sequence>(exec::Sequence{index});
        if (!decoder.run(&sequence, [&] { record(read_sequence(commands, index), sequence); })) return;
      }
    } while (index < count);
  }

 private:
  uint32_t read_count(CommandBuffer& commands) const {
    if (count_address_ == 0) return max_count_;
    const std::byte* count =
        commands.addresses().checked_range(count_address_, sizeof(uint32_t), {"the sequence count"});
    if (settings().check_hazards) record_read(commands, {ByteRange::of(count, sizeof(uint32_t))});
    return std::min(max_count_, read_parameters<uint32_t>(count));
  }

  const std::byte* read_sequence(CommandBuffer& commands, uint32_t index) const {
    const uint64_t offset_bytes = uint64_t{index} * layout_.stride_bytes();
    if (offset_bytes + layout_.sequence_bytes() > range_.size) {
      fail_invalid("the sequence ends past the %lu bytes of indirectAddressSize", range_.size);
    }
    const std::byte* data =
        commands.addresses().checked_range(range_.address + offset_bytes, layout_.sequence_bytes(), {"the sequence"});
    if (settings().check_hazards) record_read(commands, bytes_of_tokens(data));
    return data;
  }

  std::vector<ByteRange> bytes_of_tokens(const std::byte* data) const {
    std::vector<ByteRange> bytes;
    for (const Token& token : layout_.tokens()) {
      if (token.size_bytes != 0) bytes.push_back(ByteRange::of(data + token.offset_bytes, token.size_bytes));
    }
    return bytes;
  }

  void record_read(CommandBuffer& commands, const std::vector<ByteRange>& bytes) const {
    record_access(commands, kind(), only_preprocesses_ ? kPreprocessRead : kExecutionRead, bytes);
  }

  Device& device_;
  const IndirectLayout& layout_;
  VkDeviceAddressRangeKHR range_;
  VkDeviceAddress count_address_;
  uint32_t max_count_;
  bool only_preprocesses_;
};

void execute_generated(CommandBuffer& commands, VkBool32 /*is_preprocessed*/, const VkGeneratedCommandsInfoEXT& info) {
  const SequenceStream stream(commands, info, false);
  const ExecutionSet* set = from_handle<ExecutionSet>(info.indirectExecutionSet);
  if (set == nullptr && stream.layout().uses_execution_set()) fail_invalid("the layout needs an execution set");
  const RecordingState* state = commands.arena().make<RecordingState>(commands.state());
  const GraphicsRecorder* graphics =
      stream.kind() != CommandKind::Draw ? nullptr : commands.arena().make<GraphicsRecorder>(commands.graphics());

  const auto decode = [=, max_draw_count = info.maxDrawCount](exec::Executor& executor) {
    std::optional<SequenceRecorder> recorder;
    // Every sequence sets the same state, so none depends on those before it.
    const auto prepare = [&](CommandBuffer& decoded) {
      decoded.inherit_state(*state, graphics);
      recorder.emplace(decoded, stream.layout(), set, max_draw_count);
    };
    stream.decode(executor, prepare,
                  [&](const std::byte* data, exec::Sequence& sequence) { recorder->record(data, sequence); });
  };
  commands.list().record_decoder(stream.kind(), "vkCmdExecuteGeneratedCommandsEXT", decode);
}

// A GPU may read the input here, so the hazard check must see that.
void preprocess_generated(CommandBuffer& commands, const VkGeneratedCommandsInfoEXT& info, VkCommandBuffer /*state*/) {
  const SequenceStream stream(commands, info, true);
  commands.list().record_decoder(
      stream.kind(), "vkCmdPreprocessGeneratedCommandsEXT", [stream](exec::Executor& executor) {
        if (settings().check_hazards)
          stream.decode(executor, [](CommandBuffer&) {}, [](const std::byte*, exec::Sequence&) {});
      });
}

void get_memory_requirements(Device& /*device*/, const VkGeneratedCommandsMemoryRequirementsInfoEXT& /*info*/,
                             VkMemoryRequirements2& output) {
  write_memory_requirements(kPreprocessBytes, false, output);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdExecuteGeneratedCommandsEXT, execute_generated),
                    SCORIA_ENTRY(vkCmdPreprocessGeneratedCommandsEXT, preprocess_generated),
                    SCORIA_ENTRY(vkGetGeneratedCommandsMemoryRequirementsEXT, get_memory_requirements))

}  // namespace

void fill_properties(VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT& properties) {
  VkShaderStageFlags stages = 0;
  for (const ShaderStageRow& row : kShaderStages) stages |= row.bit;
  properties.maxIndirectPipelineCount = kMaxExecutionSetSize;
  properties.maxIndirectShaderObjectCount = kMaxExecutionSetSize;
  properties.maxIndirectSequenceCount = 1U << 24;
  properties.maxIndirectCommandsTokenCount = kMaxTokens;
  properties.maxIndirectCommandsTokenOffset = kMaxSequenceBytes - 1;
  properties.maxIndirectCommandsIndirectStride = kMaxSequenceBytes;
  properties.supportedIndirectCommandsInputModes =
      VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT | VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
  properties.supportedIndirectCommandsShaderStages = stages;
  properties.supportedIndirectCommandsShaderStagesPipelineBinding = stages;
  properties.supportedIndirectCommandsShaderStagesShaderBinding = stages & ~kRayStageBits;
  properties.deviceGeneratedCommandsTransformFeedback = VK_TRUE;
  properties.deviceGeneratedCommandsMultiDrawIndirectCount = VK_TRUE;
}

}  // namespace scoria::api
