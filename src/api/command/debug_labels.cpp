// The labels of VK_EXT_debug_utils and the markers of VK_EXT_debug_marker, which show in loss reports and in the trace.

#include <string>

#include "api/command/command_buffer.h"
#include "api/registry/entry_point.h"
#include "api/sync/queue.h"
#include "exec/executor.h"

namespace scoria::api {
namespace {

using exec::CommandKind;
using exec::Executor;
using exec::LabelScope;

const char* text_of(const VkDebugUtilsLabelEXT& label) { return label.pLabelName != nullptr ? label.pLabelName : ""; }
const char* text_of(const VkDebugMarkerMarkerInfoEXT& marker) {
  return marker.pMarkerName != nullptr ? marker.pMarkerName : "";
}

template <typename Label>
void cmd_begin_label(CommandBuffer& commands, const Label& label) {
  const char* text = commands.arena().copy_text(text_of(label));
  commands.record(CommandKind::Control, "vkCmdBeginDebugUtilsLabelEXT",
                  [text](Executor& executor) { executor.begin_label(LabelScope::CommandBuffer, text); });
}

void cmd_end_label(CommandBuffer& commands) {
  commands.record(CommandKind::Control, "vkCmdEndDebugUtilsLabelEXT",
                  [](Executor& executor) { executor.end_label(LabelScope::CommandBuffer); });
}

template <typename Label>
void cmd_insert_label(CommandBuffer& commands, const Label& label) {
  const char* text = commands.arena().copy_text(text_of(label));
  commands.record(CommandKind::Control, "vkCmdInsertDebugUtilsLabelEXT",
                  [text](Executor& executor) { executor.insert_label(LabelScope::CommandBuffer, text); });
}

void queue_begin_label(Queue& queue, const VkDebugUtilsLabelEXT& label) {
  queue.submit_action(
      [text = std::string(text_of(label))](Executor& executor) { executor.begin_label(LabelScope::Queue, text); });
}

void queue_end_label(Queue& queue) {
  queue.submit_action([](Executor& executor) { executor.end_label(LabelScope::Queue); });
}

void queue_insert_label(Queue& queue, const VkDebugUtilsLabelEXT& label) {
  queue.submit_action(
      [text = std::string(text_of(label))](Executor& executor) { executor.insert_label(LabelScope::Queue, text); });
}

SCORIA_ENTRY_POINTS(SCORIA_ENTRY(vkCmdBeginDebugUtilsLabelEXT, cmd_begin_label<VkDebugUtilsLabelEXT>),
                    SCORIA_ENTRY(vkCmdEndDebugUtilsLabelEXT, cmd_end_label),
                    SCORIA_ENTRY(vkCmdInsertDebugUtilsLabelEXT, cmd_insert_label<VkDebugUtilsLabelEXT>),
                    SCORIA_ENTRY(vkCmdDebugMarkerBeginEXT, cmd_begin_label<VkDebugMarkerMarkerInfoEXT>),
                    SCORIA_ENTRY(vkCmdDebugMarkerEndEXT, cmd_end_label),
                    SCORIA_ENTRY(vkCmdDebugMarkerInsertEXT, cmd_insert_label<VkDebugMarkerMarkerInfoEXT>),
                    SCORIA_ENTRY(vkQueueBeginDebugUtilsLabelEXT, queue_begin_label),
                    SCORIA_ENTRY(vkQueueEndDebugUtilsLabelEXT, queue_end_label),
                    SCORIA_ENTRY(vkQueueInsertDebugUtilsLabelEXT, queue_insert_label))

}  // namespace
}  // namespace scoria::api
