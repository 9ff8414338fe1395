// Barriers and events. Commands run in order, memory is coherent and an image has one layout, so the stages, accesses
// and resources that a dependency names do not matter: it only has to finish what a render pass has queued.

#include <atomic>
#include <span>

#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/resource/image.h"
#include "exec/runner.h"
#include "transfer/image_copy.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;
using exec::Runner;

class Event : public ObjectOf<VkEvent> {
 public:
  Event(Device&, const VkEventCreateInfo&) {}

  bool is_set() const { return is_set_; }
  void change(bool is_set, exec::Engine::Parts& engine) {
    is_set_ = is_set;
    engine.events.notify();
  }

 private:
  std::atomic<bool> is_set_ = false;
};

VkResult get_event_status(Device& device, Event& event) {
  if (device.engine().lost()) return VK_ERROR_DEVICE_LOST;
  return event.is_set() ? VK_EVENT_SET : VK_EVENT_RESET;
}

void set_event(Device& device, Event& event) { event.change(true, device.engine().parts()); }

void reset_event(Device& device, Event& event) { event.change(false, device.engine().parts()); }

void record_event_change(CommandBuffer& commands, Event& event, bool is_set) {
  commands.record(CommandKind::Control, is_set ? "vkCmdSetEvent" : "vkCmdResetEvent",
                  [&event, is_set](Executor& executor) {
                    Runner& runner = Runner::of(executor);
                    runner.finish_earlier_work();
                    if (!runner.cancelled()) event.change(is_set, runner.engine());
                  });
}

template <typename Scope>
void cmd_set_event(CommandBuffer& commands, Event& event, Scope) {
  record_event_change(commands, event, true);
}

template <typename Scope>
void cmd_reset_event(CommandBuffer& commands, Event& event, Scope) {
  record_event_change(commands, event, false);
}

template <typename Barrier>
void record_transitions(CommandBuffer& commands, const Barrier* barriers, uint32_t count) {
  for (const Barrier& barrier : array_of(barriers, count)) {
    const Image& image = object_of<Image>(barrier.image);
    if (!image.must_decode_from(barrier.oldLayout)) continue;
    commands.record(CommandKind::Transfer, "layout transition",
                    [storage = &image.bound_storage(), range = image.resolve(barrier.subresourceRange)](Executor&) {
                      transfer::decode_image(*storage, range);
                    });
  }
}

void record_event_wait(CommandBuffer& commands, uint32_t count, const VkEvent* handles) {
  const std::span<const Event*> events = commands.arena().make_array<const Event*>(count);
  for (uint32_t i = 0; i < count; ++i) events[i] = &object_of<Event>(handles[i]);
  commands.list().note_event_wait();
  commands.record(CommandKind::Control, "vkCmdWaitEvents", [events](Executor& executor) {
    Runner& runner = Runner::of(executor);
    runner.finish_earlier_work();
    for (const Event* event : events) {
      runner.engine().events.wait([&] { return event->is_set() || runner.cancelled(); });
    }
  });
}

void cmd_wait_events2(CommandBuffer& commands, uint32_t count, const VkEvent* events, const VkDependencyInfo* infos) {
  record_event_wait(commands, count, events);
  for (const VkDependencyInfo& info : array_of(infos, count)) {
    record_transitions(commands, info.pImageMemoryBarriers, info.imageMemoryBarrierCount);
  }
}

void cmd_wait_events(CommandBuffer& commands, uint32_t count, const VkEvent* events, VkPipelineStageFlags,
                     VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*,
                     uint32_t image_count, const VkImageMemoryBarrier* images) {
  record_event_wait(commands, count, events);
  record_transitions(commands, images, image_count);
}

void record_barrier(CommandBuffer& commands) {
  commands.record(CommandKind::Control, "vkCmdPipelineBarrier",
                  [](Executor& executor) { executor.finish_earlier_work(); });
}

void cmd_pipeline_barrier2(CommandBuffer& commands, const VkDependencyInfo& info) {
  record_barrier(commands);
  record_transitions(commands, info.pImageMemoryBarriers, info.imageMemoryBarrierCount);
}

void cmd_pipeline_barrier(CommandBuffer& commands, VkPipelineStageFlags, VkPipelineStageFlags, VkDependencyFlags,
                          uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*,
                          uint32_t image_count, const VkImageMemoryBarrier* images) {
  record_barrier(commands);
  record_transitions(commands, images, image_count);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateEvent, create_object<Event, VkEventCreateInfo>),
                    SCORIA_ENTRY(vkDestroyEvent, destroy_object<Event>),
                    SCORIA_ENTRY(vkGetEventStatus, get_event_status), SCORIA_ENTRY(vkSetEvent, set_event),
                    SCORIA_ENTRY(vkResetEvent, reset_event),
                    SCORIA_ENTRY(vkCmdSetEvent, cmd_set_event<VkPipelineStageFlags>),
                    SCORIA_ENTRY(vkCmdSetEvent2, cmd_set_event<const VkDependencyInfo*>),
                    SCORIA_ENTRY(vkCmdResetEvent, cmd_reset_event<VkPipelineStageFlags>),
                    SCORIA_ENTRY(vkCmdResetEvent2, cmd_reset_event<VkPipelineStageFlags2>),
                    SCORIA_ENTRY(vkCmdWaitEvents, cmd_wait_events), SCORIA_ENTRY(vkCmdWaitEvents2, cmd_wait_events2),
                    SCORIA_ENTRY(vkCmdPipelineBarrier, cmd_pipeline_barrier),
                    SCORIA_ENTRY(vkCmdPipelineBarrier2, cmd_pipeline_barrier2))

}  // namespace
}  // namespace scoria::api
