#include "observe/report_lines.h"

#include "base/escape.h"
#include "base/text.h"

namespace scoria::observe {
namespace {

constexpr size_t kMaxSourceBytes = 200;

std::string name_if_any(const DebugName& name) {
  const std::string text = name.get();
  return text.empty() ? text : quoted_text(text);
}

}  // namespace

void ReportLines::add(const char* heading, const std::string& text) {
  if (!text.empty()) report_ += format_text("\n%*s%-13s %s", 2 * depth_, "", heading, text.c_str());
}

void ReportLines::add_place(const FaultPlace& place) {
  add("queue:", place.queue);
  add("queue labels:", place.queue_labels);
  add("command:", place.command);
  add("labels:", place.labels);
  if (place.checkpoint) add("checkpoint:", format_text("0x%lx", reinterpret_cast<uintptr_t>(*place.checkpoint)));
}

void ReportLines::add_shader(const runtime::ShaderUse& shader, runtime::Site site) {
  const runtime::ShaderInfo& info = *shader.info;
  add("pipeline:", name_if_any(shader.pipeline_name));
  add("module:", name_if_any(shader.module_name));
  add("shader:", format_text("%s, entry point %s", stage_name(info.stage), quoted_text(info.entry_point).c_str()));
  if (site == 0) return;

  const runtime::SourceLine source = runtime::locate(info, site);
  const std::string function = source.function.empty() ? "" : ", in function " + quoted_text(source.function);
  add("instruction:", format_text("at byte 0x%lx of the module%s", site * 4UL, function.c_str()));
  if (source.line == 0) return;
  std::string line = format_text("%s:%u", printable(source.file).c_str(), source.line);
  if (!source.text.empty()) line += ": " + printable(cut_to_bytes(source.text, kMaxSourceBytes));
  add("source:", line);
}

}  // namespace scoria::observe
