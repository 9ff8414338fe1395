// What an application puts among its commands to find its way after a device loss: checkpoints, buffer markers, labels.

#include <atomic>
#include <string>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/sync/queue.h"
#include "base/error.h"
#include "exec/runner.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;
using exec::Runner;

void cmd_set_checkpoint(CommandBuffer& commands, const void* marker) {
  commands.record(CommandKind::Control, "vkCmdSetCheckpointNV",
                  [marker](Executor& executor) { Runner::of(executor).set_checkpoint(marker); });
}

// The two stages have the same bits in both forms.
template <typename Data>
void get_checkpoint_data(Queue& queue, uint32_t* count, Data* data) {
  OutputArray<Data> output(count, data);
  if (!queue.device().engine().lost()) return;
  const auto append = [&](VkPipelineStageFlagBits stage, const observe::Checkpoint& checkpoint) {
    if (checkpoint) output.append({.stage = stage, .pCheckpointMarker = const_cast<void*>(*checkpoint)});
  };
  const exec::Checkpoints checkpoints = queue.executing_queue().checkpoints();
  append(VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, checkpoints.started);
  append(VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, checkpoints.finished);
}

template <typename Stage>
void cmd_write_buffer_marker(CommandBuffer& commands, Stage, Buffer& buffer, VkDeviceSize offset_bytes,
                             uint32_t marker) {
  if (offset_bytes % sizeof marker != 0) fail_invalid("a marker's offset must be a multiple of 4");
  auto* destination = reinterpret_cast<uint32_t*>(buffer.checked_range(offset_bytes, sizeof marker));
  commands.record(CommandKind::Control, "vkCmdWriteBufferMarkerAMD", [destination, marker](Executor& executor) {
    Runner& runner = Runner::of(executor);
    runner.finish_earlier_work();
    if (!runner.cancelled()) std::atomic_ref(*destination).store(marker, std::memory_order_release);
  });
}

const char* text_of(const VkDebugUtilsLabelEXT& label) { return label.pLabelName != nullptr ? label.pLabelName : ""; }

void cmd_begin_label(CommandBuffer& commands, const VkDebugUtilsLabelEXT& label) {
  const char* text = commands.arena().copy_text(text_of(label));
  commands.record(CommandKind::Control, "vkCmdBeginDebugUtilsLabelEXT",
                  [text](Executor& executor) { Runner::of(executor).labels().begin(text); });
}

void cmd_end_label(CommandBuffer& commands) {
  commands.record(CommandKind::Control, "vkCmdEndDebugUtilsLabelEXT",
                  [](Executor& executor) { Runner::of(executor).labels().end(); });
}

void cmd_insert_label(CommandBuffer& commands, const VkDebugUtilsLabelEXT& label) {
  const char* text = commands.arena().copy_text(text_of(label));
  commands.record(CommandKind::Control, "vkCmdInsertDebugUtilsLabelEXT",
                  [text](Executor& executor) { Runner::of(executor).labels().insert(text); });
}

void queue_begin_label(Queue& queue, const VkDebugUtilsLabelEXT& label) {
  queue.submit_action(
      [text = std::string(text_of(label))](Executor& executor) { Runner::of(executor).queue_labels().begin(text); });
}

void queue_end_label(Queue& queue) {
  queue.submit_action([](Executor& executor) { Runner::of(executor).queue_labels().end(); });
}

void queue_insert_label(Queue& queue, const VkDebugUtilsLabelEXT& label) {
  queue.submit_action(
      [text = std::string(text_of(label))](Executor& executor) { Runner::of(executor).queue_labels().insert(text); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdSetCheckpointNV, cmd_set_checkpoint),
                    SCORIA_ENTRY(vkGetQueueCheckpointDataNV, get_checkpoint_data<VkCheckpointDataNV>),
                    SCORIA_ENTRY(vkGetQueueCheckpointData2NV, get_checkpoint_data<VkCheckpointData2NV>),
                    SCORIA_ENTRY(vkCmdWriteBufferMarkerAMD, cmd_write_buffer_marker<VkPipelineStageFlagBits>),
                    SCORIA_ENTRY(vkCmdWriteBufferMarker2AMD, cmd_write_buffer_marker<VkPipelineStageFlags2>),
                    SCORIA_ENTRY(vkCmdBeginDebugUtilsLabelEXT, cmd_begin_label),
                    SCORIA_ENTRY(vkCmdEndDebugUtilsLabelEXT, cmd_end_label),
                    SCORIA_ENTRY(vkCmdInsertDebugUtilsLabelEXT, cmd_insert_label),
                    SCORIA_ENTRY(vkQueueBeginDebugUtilsLabelEXT, queue_begin_label),
                    SCORIA_ENTRY(vkQueueEndDebugUtilsLabelEXT, queue_end_label),
                    SCORIA_ENTRY(vkQueueInsertDebugUtilsLabelEXT, queue_insert_label))

}  // namespace
}  // namespace scoria::api
