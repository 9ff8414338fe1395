// Pipeline barriers. Memory is coherent and an image has one layout, so the stages, accesses and resources that a
// dependency names do not matter: every barrier waits for all earlier work.

#include "api/sync/barriers.h"

#include <span>

#include "api/checks/declared_barriers.h"
#include "api/checks/poison.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/image.h"
#include "base/settings.h"
#include "exec/executor.h"
#include "transfer/image_copy.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

// A transfer of ownership names its transition twice, and one from another API may come with contents.
template <typename Barrier>
bool discards_contents(const Barrier& barrier) {
  return barrier.oldLayout == VK_IMAGE_LAYOUT_UNDEFINED && barrier.newLayout != VK_IMAGE_LAYOUT_UNDEFINED &&
         barrier.srcQueueFamilyIndex == barrier.dstQueueFamilyIndex;
}

template <typename Barrier>
void record_transitions(CommandBuffer& commands, std::span<const Barrier> barriers) {
  for (const Barrier& barrier : barriers) {
    const Image& image = object_of<Image>(barrier.image);
    if (settings().poison && discards_contents(barrier)) poison_subresources(commands, image, barrier.subresourceRange);
    if (!image.must_decode_from(barrier.oldLayout)) continue;
    const auto decode = [storage = &image.bound_storage(), range = image.resolve(barrier.subresourceRange)](
                            uint32_t, runtime::ThreadContext&) { transfer::decode_image(*storage, range); };
    commands.record_transfer("layout transition", [decode](runtime::Batch& batch) {
      batch.add({.count = 1}, decode);
      batch.finish();  // it is part of the barrier
    });
  }
}

void record_barrier(CommandBuffer& commands) {
  commands.record(CommandKind::Control, "vkCmdPipelineBarrier", [](Executor& executor) { executor.barrier(); });
}

void cmd_pipeline_barrier2(CommandBuffer& commands, const VkDependencyInfo& info) {
  record_barrier(commands);
  if (settings().check_hazards) declare_barrier(commands, "vkCmdPipelineBarrier2", info);
  record_layout_transitions(commands, info);
}

void cmd_pipeline_barrier(CommandBuffer& commands, VkPipelineStageFlags source, VkPipelineStageFlags destination,
                          VkDependencyFlags, uint32_t memory_count, const VkMemoryBarrier* memory,
                          uint32_t buffer_count, const VkBufferMemoryBarrier* buffers, uint32_t image_count,
                          const VkImageMemoryBarrier* images) {
  record_barrier(commands);
  if (settings().check_hazards) {
    declare_barrier(commands, "vkCmdPipelineBarrier",
                    {source, destination, array_of(memory, memory_count), array_of(buffers, buffer_count),
                     array_of(images, image_count)});
  }
  record_layout_transitions(commands, images, image_count);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdPipelineBarrier, cmd_pipeline_barrier),
                    SCORIA_ENTRY(vkCmdPipelineBarrier2, cmd_pipeline_barrier2))

}  // namespace

void record_layout_transitions(CommandBuffer& commands, const VkImageMemoryBarrier* barriers, uint32_t count) {
  record_transitions(commands, array_of(barriers, count));
}

void record_layout_transitions(CommandBuffer& commands, const VkDependencyInfo& info) {
  record_transitions(commands, array_of(info.pImageMemoryBarriers, info.imageMemoryBarrierCount));
}

}  // namespace scoria::api
