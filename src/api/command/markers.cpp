// Checkpoints and buffer markers, which tell an application how far its commands got before a device loss.

#include "api/command/address_ranges.h"
#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/buffer.h"
#include "api/sync/queue.h"
#include "base/error.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

void cmd_set_checkpoint(CommandBuffer& commands, const void* marker) {
  commands.record(CommandKind::Control, "vkCmdSetCheckpointNV",
                  [marker](Executor& executor) { executor.set_checkpoint(marker); });
}

// TOP_OF_PIPE and BOTTOM_OF_PIPE have the same bits in VkPipelineStageFlags and VkPipelineStageFlags2.
template <typename Data>
void get_checkpoint_data(Queue& queue, uint32_t* count, Data* data) {
  OutputArray<Data> output(count, data);
  if (!queue.device().engine().lost()) return;
  const auto append = [&](VkPipelineStageFlagBits stage, const observe::Checkpoint& checkpoint) {
    if (checkpoint) output.append({.stage = stage, .pCheckpointMarker = const_cast<void*>(*checkpoint)});
  };
  const exec::Checkpoints checkpoints = queue.checkpoints();
  append(VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, checkpoints.started);
  append(VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, checkpoints.finished);
}

void record_marker(CommandBuffer& commands, std::byte* destination, uint32_t marker) {
  if (reinterpret_cast<uintptr_t>(destination) % sizeof marker != 0) {
    fail_invalid("a marker's offset must be a multiple of 4");
  }
  commands.record(CommandKind::Control, "vkCmdWriteBufferMarkerAMD", [destination, marker](Executor& executor) {
    executor.write_marker(*reinterpret_cast<uint32_t*>(destination), marker);
  });
}

template <typename Stage>
void cmd_write_buffer_marker(CommandBuffer& commands, Stage, Buffer& buffer, VkDeviceSize offset_bytes,
                             uint32_t marker) {
  record_marker(commands, buffer.checked_range(offset_bytes, sizeof marker), marker);
}

void cmd_write_marker_to_memory(CommandBuffer& commands, const VkMemoryMarkerInfoAMD& info) {
  record_marker(commands, checked_start(commands, info.dstRange, sizeof info.marker, {"the marker", true}),
                info.marker);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdSetCheckpointNV, cmd_set_checkpoint),
                    SCORIA_ENTRY(vkGetQueueCheckpointDataNV, get_checkpoint_data<VkCheckpointDataNV>),
                    SCORIA_ENTRY(vkGetQueueCheckpointData2NV, get_checkpoint_data<VkCheckpointData2NV>),
                    SCORIA_ENTRY(vkCmdWriteBufferMarkerAMD, cmd_write_buffer_marker<VkPipelineStageFlagBits>),
                    SCORIA_ENTRY(vkCmdWriteBufferMarker2AMD, cmd_write_buffer_marker<VkPipelineStageFlags2>),
                    SCORIA_ENTRY(vkCmdWriteMarkerToMemoryAMD, cmd_write_marker_to_memory))

}  // namespace
}  // namespace scoria::api
