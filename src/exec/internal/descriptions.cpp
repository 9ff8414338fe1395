#include "exec/internal/descriptions.h"

#include <string_view>

#include "base/escape.h"
#include "base/text.h"

namespace scoria::exec {
namespace {

std::string name_of(const CommandList& list) { return list.name != nullptr ? list.name->get() : std::string(); }

void add_name(observe::TraceArguments& arguments, const char* key, const std::string& name) {
  if (!name.empty()) arguments.add(key, name);
}

const char* sequence_word(const Command& command) {
  return std::string_view(command.name).starts_with("vkCmdCopy") ? "region" : "sequence";
}

}  // namespace

std::string describe_queue(const QueueIdentity& queue, uint64_t submission_number) {
  const std::string name = queue.name.get();
  return (name.empty() ? name : quoted_text(name) + ", ") +
         format_text("family %u, index %u, submission %lu", queue.family, queue.index, submission_number);
}

std::string describe_command(const Command& command, const CommandList& list) {
  uint64_t number = 1;
  for (const Command* earlier = list.first(); earlier != &command; earlier = earlier->next) {
    if (earlier->kind == command.kind) ++number;
  }
  return describe_command(command, list, number);
}

std::string describe_command(const Command& command, const CommandList& list, uint64_t number) {
  const std::string name = name_of(list);
  return format_text("%s, %s number %lu in %s", command.name, trace_category(command.kind), number,
                     name.empty() ? "its command buffer" : ("command buffer " + quoted_text(name)).c_str());
}

std::string describe_sequence(const JobRecord& job) {
  return job.sequence != nullptr ? format_text(", %s %u", sequence_word(*job.command), job.sequence->index) : "";
}

const char* trace_category(CommandKind kind) {
  switch (kind) {
    case CommandKind::Draw: return "draw";
    case CommandKind::Dispatch: return "dispatch";
    case CommandKind::ClearAttachments: return "clear";
    case CommandKind::Transfer: return "transfer";
    case CommandKind::Trace: return "trace";
    case CommandKind::Build: return "build";
    case CommandKind::BeginPass: return "load";
    case CommandKind::EndPass: return "store";
    case CommandKind::Control: break;
  }
  return "control";
}

observe::TraceArguments submission_arguments(const QueueIdentity& queue, uint64_t number,
                                             const Submission& submission) {
  observe::TraceArguments arguments;
  arguments.add("number", number).add("command_buffers", submission.lists.size());
  add_name(arguments, "queue", queue.name.get());
  return arguments;
}

observe::TraceArguments command_arguments(const JobRecord& job) {
  observe::TraceArguments arguments;
  add_name(arguments, "command_buffer", name_of(*job.list));
  if (job.checkpoint) arguments.add("checkpoint", format_text("0x%lx", reinterpret_cast<uintptr_t>(*job.checkpoint)));
  if (job.sequence != nullptr) arguments.add(sequence_word(*job.command), job.sequence->index);
  if (job.shaders == nullptr) return arguments;

  std::string pipeline;
  for (uint32_t slot = 0; slot < job.shaders->slot_count(); ++slot) {
    const runtime::ShaderUse* shader = job.shaders->at(slot);
    if (shader == nullptr) continue;
    if (pipeline.empty()) pipeline = shader->pipeline_name.get();
    const std::string module = shader->module_name.get();
    std::string key = stage_name(shader->info->stage);
    if (is_ray_stage(shader->info->stage)) key += format_text(" %u", slot - kFixedStageCount);
    arguments.add(key.c_str(), (module.empty() ? module : module + " ") + shader->info->entry_point + " " +
                                   runtime::identity_text(*shader->info));
  }
  add_name(arguments, "pipeline", pipeline);
  return arguments;
}

}  // namespace scoria::exec
