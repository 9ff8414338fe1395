#pragma once

#include "exec/command_list.h"
#include "observe/label_stack.h"
#include "observe/loss_report.h"
#include "runtime/job.h"

namespace scoria::exec {

// A job, and what the report would say about it.
struct JobRecord : runtime::Job {
  const Command* command = nullptr;
  const CommandList* list = nullptr;
  const observe::Label* label = nullptr;
  observe::Checkpoint checkpoint;
};

}  // namespace scoria::exec
