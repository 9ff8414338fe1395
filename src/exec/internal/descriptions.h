// How queues and commands are named in reports and traces.

#pragma once

#include <cstdint>
#include <string>

#include "exec/internal/job_record.h"
#include "exec/queue.h"
#include "observe/trace.h"

namespace scoria::exec {

std::string describe_queue(const QueueIdentity& queue, uint64_t submission_number);
std::string describe_command(const Command& command, const CommandList& list);
// For a caller that knows how many commands of its kind the list has up to this one.
std::string describe_command(const Command& command, const CommandList& list, uint64_t number);
// What follows the command's description for one part of a decoder. Empty for any other job.
std::string describe_sequence(const JobRecord& job);

const char* trace_category(CommandKind kind);
observe::TraceArguments submission_arguments(const QueueIdentity& queue, uint64_t number, const Submission& submission);
observe::TraceArguments command_arguments(const JobRecord& job);

}  // namespace scoria::exec
