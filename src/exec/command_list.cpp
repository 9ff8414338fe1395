#include "exec/command_list.h"

#include "base/assert.h"
#include "exec/executor.h"
#include "observe/instrumentation.h"

namespace scoria::exec {

void CommandList::record_secondary(const CommandList& secondary) {
  SCORIA_ASSERT(!has_instrumentation());
  record(CommandKind::Control, "vkCmdExecuteCommands",
         [&secondary](Executor& executor) { executor.execute(secondary); });
  if (secondary.waits_for_events()) note_event_wait();
}

void CommandList::set_instrumentation(observe::Instrumentation* instrumentation) {
  record(CommandKind::Control,
         instrumentation != nullptr ? "vkCmdBeginShaderInstrumentationARM" : "vkCmdEndShaderInstrumentationARM",
         [instrumentation](Executor& executor) { executor.set_instrumentation(instrumentation); });
  instrumentation_ = instrumentation;
}

void CommandList::take_result_index(Command& command) {
  if (command.kind == CommandKind::Draw || command.kind == CommandKind::Dispatch ||
      command.kind == CommandKind::Trace) {
    command.result_index = instrumentation_->take_result_index();
  }
}

}  // namespace scoria::exec
