#pragma once

#include "exec/command_list.h"
#include "exec/sequence.h"
#include "observe/checkpoint.h"
#include "observe/label_stack.h"
#include "runtime/job.h"

namespace scoria::exec {

// A job, and what a loss report or the trace says about it.
struct JobRecord : runtime::Job {
  const Command* command = nullptr;
  const CommandList* list = nullptr;
  const Sequence* sequence = nullptr;  // if the command is a decoder, and the job only one part of it
  const observe::Label* label = nullptr;
  observe::Checkpoint checkpoint;
};

}  // namespace scoria::exec
