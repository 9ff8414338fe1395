// VkEvent. As with barriers, the stages do not matter: an event changes when all earlier work has finished, and a wait
// holds back all later work.

#include "exec/event.h"

#include <span>

#include "api/checks/declared_barriers.h"
#include "api/command/command_buffer.h"
#include "api/device/device.h"
#include "api/registry/chain.h"
#include "api/registry/entry_point.h"
#include "api/sync/barriers.h"
#include "base/settings.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;

class Event : public ObjectOf<VkEvent> {
 public:
  explicit Event(const VkEventCreateInfo&) {}

  exec::Event& state() { return state_; }

 private:
  exec::Event state_;
};

VkResult get_event_status(Device& device, Event& event) {
  if (device.engine().lost()) return VK_ERROR_DEVICE_LOST;
  const bool is_set = event.state().is_set();
  device.engine().note_progress_seen();
  return is_set ? VK_EVENT_SET : VK_EVENT_RESET;
}

void set_event(Device& device, Event& event) { device.engine().set_event(event.state(), true); }

void reset_event(Device& device, Event& event) { device.engine().set_event(event.state(), false); }

// The layout transitions that vkCmdSetEvent2 names are done by the wait, which must name the same ones.
template <typename Dependency>
void cmd_set_event(CommandBuffer& commands, Event& event, Dependency) {
  commands.record(CommandKind::Control, "vkCmdSetEvent",
                  [&event](Executor& executor) { executor.set_event(event.state(), true); });
}

template <typename Stages>
void cmd_reset_event(CommandBuffer& commands, Event& event, Stages) {
  commands.record(CommandKind::Control, "vkCmdResetEvent",
                  [&event](Executor& executor) { executor.set_event(event.state(), false); });
}

std::span<const exec::Event*> record_wait(CommandBuffer& commands, uint32_t count, const VkEvent* handles) {
  const std::span<const exec::Event*> events = commands.arena().make_array<const exec::Event*>(count);
  for (uint32_t i = 0; i < count; ++i) events[i] = &object_of<Event>(handles[i]).state();
  commands.list().note_event_wait();
  commands.record(CommandKind::Control, "vkCmdWaitEvents", [events](Executor& executor) {
    for (const exec::Event* event : events) executor.wait_for_event(*event);
  });
  return events;
}

void cmd_wait_events2(CommandBuffer& commands, uint32_t count, const VkEvent* events, const VkDependencyInfo* infos) {
  const std::span<const exec::Event*> waited = record_wait(commands, count, events);
  for (uint32_t i = 0; settings().check_hazards && i < count; ++i) {
    declare_barrier(commands, "vkCmdWaitEvents2", infos[i], waited.subspan(i, 1));
  }
  for (const VkDependencyInfo& info : array_of(infos, count)) record_layout_transitions(commands, info);
}

void cmd_wait_events(CommandBuffer& commands, uint32_t count, const VkEvent* events, VkPipelineStageFlags source,
                     VkPipelineStageFlags destination, uint32_t memory_count, const VkMemoryBarrier* memory,
                     uint32_t buffer_count, const VkBufferMemoryBarrier* buffers, uint32_t image_count,
                     const VkImageMemoryBarrier* images) {
  const std::span<const exec::Event*> waited = record_wait(commands, count, events);
  if (settings().check_hazards) {
    declare_barrier(commands, "vkCmdWaitEvents",
                    {source, destination, array_of(memory, memory_count), array_of(buffers, buffer_count),
                     array_of(images, image_count)},
                    waited);
  }
  record_layout_transitions(commands, images, image_count);
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCreateEvent, create_object<Event, VkEventCreateInfo>),
                    SCORIA_ENTRY(vkDestroyEvent, destroy_object<Event>),
                    SCORIA_ENTRY(vkGetEventStatus, get_event_status), SCORIA_ENTRY(vkSetEvent, set_event),
                    SCORIA_ENTRY(vkResetEvent, reset_event),
                    SCORIA_ENTRY(vkCmdSetEvent, cmd_set_event<VkPipelineStageFlags>),
                    SCORIA_ENTRY(vkCmdSetEvent2, cmd_set_event<const VkDependencyInfo*>),
                    SCORIA_ENTRY(vkCmdResetEvent, cmd_reset_event<VkPipelineStageFlags>),
                    SCORIA_ENTRY(vkCmdResetEvent2, cmd_reset_event<VkPipelineStageFlags2>),
                    SCORIA_ENTRY(vkCmdWaitEvents, cmd_wait_events), SCORIA_ENTRY(vkCmdWaitEvents2, cmd_wait_events2))

}  // namespace
}  // namespace scoria::api
