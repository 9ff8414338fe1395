#include "exec/command_list.h"

#include "exec/runner.h"
#include "observe/instrumentation.h"

namespace scoria::exec {

void CommandList::record_call(const CommandList& secondary) {
  record(CommandKind::Control, "vkCmdExecuteCommands",
         [&secondary](Executor& executor) { Runner::of(executor).run_list(secondary); });
  if (secondary.waits_for_events()) note_event_wait();
}

void CommandList::set_instrumentation(observe::Instrumentation* instrumentation) {
  record(CommandKind::Control, "vkCmdBeginShaderInstrumentationARM",
         [instrumentation](Executor& executor) { Runner::of(executor).set_instrumentation(instrumentation); });
  instrumentation_ = instrumentation;
}

void CommandList::take_result_index(Command& command) {
  if (command.kind == CommandKind::Draw || command.kind == CommandKind::Dispatch) {
    command.result_index = instrumentation_->take_result_index();
  }
}

}  // namespace scoria::exec
