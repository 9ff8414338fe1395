#include "observe/checks/finding.h"

#include <algorithm>
#include <mutex>
#include <set>
#include <string_view>
#include <utility>

#include "base/escape.h"
#include "base/log.h"
#include "base/settings.h"
#include "base/text.h"
#include "platform/os/file.h"

namespace scoria::observe {
namespace {

// What the process has reported.
struct History {
  History() {
    if (settings().suppress_file.empty()) return;
    suppressions = Suppressions(settings().suppress_file,
                                [](const std::string& message) { log(LogLevel::Warn, "%s", message.c_str()); });
  }

  Suppressions suppressions;
  std::mutex mutex;
  std::set<Hash128> reported;
  std::set<Hash128> suppressed;  // with their object names, which decide that too
};

// Never destroyed: a device may still be running when the process exits.
History& history() {
  static auto* const instance = new History();
  return *instance;
}

Hash128 hash_text(std::string_view text, Hash128 previous = {}) { return hash128(text.data(), text.size(), previous); }

Hash128 hash_of_instructions(const Finding& finding) {
  std::vector<Hash128> hashes;
  for (const FindingPart& part : finding.parts) {
    if (part.shader != nullptr) {
      hashes.push_back(hash128(&part.probe->site, sizeof part.probe->site, part.shader->info->module_hash));
      continue;
    }
    // A copy is no instruction, so its name and that of its memory stand for it.
    hashes.push_back(hash_text(part.command->name));
    for (const std::string& name : finding.object_names) hashes.back() = hash_text(name, hashes.back());
  }
  std::ranges::sort(hashes);
  return hash128(hashes.data(), hashes.size() * sizeof(Hash128), {static_cast<uint64_t>(finding.check), finding.kind});
}

std::vector<std::string> object_names(const Finding& finding) {
  std::vector<std::string> names = finding.object_names;
  for (const FindingPart& part : finding.parts) {
    names.insert(names.end(),
                 {part.command->buffer_name, part.command->place.labels, part.command->place.queue_labels});
    if (part.shader != nullptr)
      names.insert(names.end(), {part.shader->pipeline_name.get(), part.shader->module_name.get()});
  }
  return names;
}

bool is_suppressed(const Finding& finding, std::vector<std::string> names) {
  for (const FindingPart& part : finding.parts) {
    if (part.shader == nullptr) continue;
    const runtime::ShaderInfo& shader = *part.shader->info;
    const runtime::SourceLine source = runtime::locate(shader, part.probe->site);
    if (source.line != 0) names.push_back(format_text("%s:%u", source.file.c_str(), source.line));
    if (part.probe->variable != 0) names.push_back(shader.name_of_id(part.probe->variable));
    names.push_back(source.function);
  }
  return std::ranges::any_of(
      names, [&](const std::string& name) { return history().suppressions.matches(finding.check, name); });
}

std::string report_of(const Finding& finding) {
  std::string report = format_text("check %s: %s", check_name(finding.check), finding.summary.c_str());
  for (const FindingPart& part : finding.parts) {
    const bool has_heading = !part.heading.empty();
    if (has_heading) report += "\n  " + part.heading + ":";
    ReportLines lines(report, has_heading ? 2 : 1);
    lines.add_place(part.command->place);
    if (part.shader == nullptr) continue;
    lines.add_shader(*part.shader, part.probe->site);
    if (part.invocation) lines.add("invocation:", describe_invocation(*part.shader->info, *part.invocation));
    if (has_heading) lines.add("through:", describe_variable(*part.shader->info, *part.probe));
  }
  ReportLines(report).add("needs:", finding.advice);
  return report;
}

void mark_process() {
  std::string path = settings().findings_file;
  if (path.empty() || os::File::create_unique(path)) return;
  const char* reason = os::last_error();
  log(LogLevel::Warn, "cannot tell scoria-run of the finding through %s: %s", quoted_text(path).c_str(), reason);
}

}  // namespace

void report_finding(const Finding& finding) {
  History& known = history();
  const Hash128 instructions = hash_of_instructions(finding);
  const std::lock_guard lock(known.mutex);
  if (known.reported.contains(instructions)) return;
  if (!known.suppressions.empty()) {
    std::vector<std::string> names = object_names(finding);
    Hash128 with_names = instructions;
    for (const std::string& name : names) with_names = hash_text(name, with_names);
    if (known.suppressed.contains(with_names)) return;
    if (is_suppressed(finding, std::move(names))) {
      known.suppressed.insert(with_names);
      return;
    }
  }
  if (known.reported.empty()) mark_process();
  known.reported.insert(instructions);
  write_log_line(LogLevel::Error, report_of(finding).c_str(), LogTopic::Validation);
}

void read_suppressions() { history(); }

std::string describe_variable(const runtime::ShaderInfo& shader, const runtime::Probe& probe) {
  const std::string name = probe.variable != 0 ? shader.name_of_id(probe.variable) : std::string();
  if (!probe.binding) return name.empty() ? name : quoted_text(name);
  const std::string binding = probe.binding->set == runtime::kNoSetInHeap
                                  ? "descriptor heap"
                                  : format_text("set %u, binding %u", probe.binding->set, probe.binding->binding);
  return name.empty() ? binding : quoted_text(name) + " (" + binding + ")";
}

}  // namespace scoria::observe
