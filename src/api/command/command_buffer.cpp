#include "api/command/command_buffer.h"

#include "api/command/graphics_recorder.h"
#include "api/descriptor/heap_binding.h"
#include "api/device/device.h"
#include "api/pipeline/state_values.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "base/error.h"
#include "observe/trace.h"
#include "runtime/device_clock.h"

namespace scoria::api {
namespace {

void begin_commands(CommandBuffer& commands, const VkCommandBufferBeginInfo& info) { commands.begin(info); }

// VUID-vkEndCommandBuffer-commandBuffer-12372 and VUID-vkCmdExecuteCommands-commandBuffer-12373. The commands of
// another buffer would all count into result 0, whose table was made for some other shader.
void check_no_instrumentation(CommandBuffer& commands) {
  if (commands.list().has_instrumentation()) fail_invalid("shader instrumentation is still active");
}

VkResult end_commands(CommandBuffer& commands) {
  check_no_instrumentation(commands);
  return commands.end();
}

void reset_commands(CommandBuffer& commands, VkCommandBufferResetFlags flags) {
  commands.reset((flags & VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT) != 0);
}

void execute_commands(CommandBuffer& commands, uint32_t count, const VkCommandBuffer* secondaries) {
  check_no_instrumentation(commands);
  for (const VkCommandBuffer secondary : array_of(secondaries, count)) {
    commands.list().record_secondary(object_of<CommandBuffer>(secondary).executable_list());
  }
}

// A device group has one device, and the mask is never 0 (VUID-vkCmdSetDeviceMask-deviceMask-00109).
void set_device_mask(CommandBuffer& /*commands*/, uint32_t /*mask*/) {}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkBeginCommandBuffer, begin_commands), SCORIA_ENTRY(vkEndCommandBuffer, end_commands),
                    SCORIA_ENTRY(vkResetCommandBuffer, reset_commands),
                    SCORIA_ENTRY(vkCmdExecuteCommands, execute_commands),
                    SCORIA_ENTRY(vkCmdSetDeviceMask, set_device_mask))

}  // namespace

CommandBuffer::CommandBuffer(Device& device, VkCommandBufferLevel level, const VkAllocationCallbacks* callbacks)
    : device_(device), level_(level), list_(callbacks), addresses_(device.engine().allocations()) {
  list_.name = &debug_name();
}

CommandBuffer::~CommandBuffer() = default;

const exec::CommandList& CommandBuffer::executable_list() const {
  if (recording_result_ != VK_SUCCESS) fail(recording_result_, "the recording of a command buffer has failed");
  if (!ended_) fail_invalid("the recording of a command buffer has not ended");
  return list_;
}

void CommandBuffer::begin(const VkCommandBufferBeginInfo& info) {
  reset(false);
  if (observe::tracing()) begun_ns_ = runtime::device_time_ns();
  if (is_secondary() && info.pInheritanceInfo != nullptr) inherit_heaps(*this, *info.pInheritanceInfo);
  const bool continues_pass = is_secondary() && (info.flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) != 0;
  if (!continues_pass || info.pInheritanceInfo == nullptr) return;
  const auto* locations = find_in_chain<VkRenderingAttachmentLocationInfo>(
      info.pInheritanceInfo->pNext, VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO);
  map_attachment_locations(graphics().dynamic_state().attachments, locations);
}

VkResult CommandBuffer::end() {
  ended_ = true;
  if (begun_ns_ != 0) {
    const uint64_t end_ns = runtime::device_time_ns();
    observe::trace_finished(observe::thread_track(), "record", "recording", begun_ns_, end_ns);
  }
  return recording_result_;
}

void CommandBuffer::reset(bool release_memory) noexcept {
  list_.reset(release_memory);
  state_ = {};
  graphics_ = nullptr;
  recording_result_ = VK_SUCCESS;
  ended_ = false;
}

void CommandBuffer::note_failure(VkResult result) noexcept {
  if (recording_result_ == VK_SUCCESS) recording_result_ = result;
}

void CommandBuffer::inherit_state(const RecordingState& state, const GraphicsRecorder* graphics) {
  state_ = state;
  graphics_ = graphics != nullptr ? arena().make<GraphicsRecorder>(*graphics) : nullptr;
}

GraphicsRecorder& CommandBuffer::start_graphics() {
  graphics_ = arena().make<GraphicsRecorder>();
  return *graphics_;
}

}  // namespace scoria::api
