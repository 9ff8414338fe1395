#include "observe/loss_report.h"

#include <string_view>

#include "base/escape.h"
#include "base/text.h"

namespace scoria::observe {
namespace {

constexpr size_t kMaxSourceBytes = 200;

void add_line(std::string& report, const char* heading, const std::string& text) {
  if (!text.empty()) report += format_text("\n  %-13s %s", heading, text.c_str());
}

std::string start_report(const std::string& reason, const FaultPlace& place) {
  std::string report = "device lost: " + reason;
  add_line(report, "queue:", place.queue);
  add_line(report, "queue labels:", place.queue_labels);
  add_line(report, "command:", place.command);
  add_line(report, "labels:", place.labels);
  if (place.checkpoint) {
    add_line(report, "checkpoint:", format_text("0x%lx", reinterpret_cast<uintptr_t>(*place.checkpoint)));
  }
  return report;
}

// The stage is recorded by the shader's own checks. A timeout outside any loop has none, and goes by the phase.
ShaderStage stage_at_fault(const runtime::JobFault& fault) {
  if (const std::optional<ShaderStage> named = stage_of_bit(fault.fault.stage)) return *named;
  switch (fault.phase) {
    case runtime::Phase::Compute: return ShaderStage::Compute;
    case runtime::Phase::Fragment: return ShaderStage::Fragment;
    default: return ShaderStage::Vertex;
  }
}

std::string reason_for(const runtime::ShaderFault& fault, const char* stage, uint64_t timeout_ms) {
  const bool wrote = fault.kind == runtime::FaultKind::BadWrite || fault.kind == runtime::FaultKind::OutOfBoundsWrite;
  const char* access = wrote ? "wrote" : "read";
  switch (fault.kind) {
    case runtime::FaultKind::Timeout:
      return format_text("timeout: the %s shader ran for more than %lu ms (SCORIA_TIMEOUT_MS)", stage, timeout_ms);
    case runtime::FaultKind::BadRead:
    case runtime::FaultKind::BadWrite:
      return format_text("invalid %s: the %s shader %s %u bytes at address 0x%lx, outside live device memory",
                         wrote ? "write" : "read", stage, access, fault.size_bytes, fault.address);
    case runtime::FaultKind::OutOfBoundsRead:
    case runtime::FaultKind::OutOfBoundsWrite: {
      const std::string element = fault.element != 0 ? format_text(", element %u", fault.element) : "";
      return format_text(
          "out of bounds: the %s shader %s %u bytes at offset %lu of set %u, binding %u%s, whose range is %u bytes",
          stage, access, fault.size_bytes, fault.address, fault.set, fault.binding, element.c_str(), fault.range_bytes);
    }
    default: return format_text("the %s shader could not be run", stage);
  }
}

std::string name_if_any(const DebugName& name) {
  const std::string text = name.get();
  return text.empty() ? text : quoted_text(text);
}

void add_shader_lines(std::string& report, const runtime::ShaderUse& shader, runtime::Site site) {
  const runtime::ShaderInfo& info = *shader.info;
  add_line(report, "pipeline:", name_if_any(shader.pipeline_name));
  add_line(report, "module:", name_if_any(shader.module_name));
  add_line(report,
           "shader:", format_text("%s, entry point %s", stage_name(info.stage), quoted_text(info.entry_point).c_str()));
  if (site == 0) return;

  const runtime::SourceLine source = runtime::locate(info, site);
  const std::string function = source.function.empty() ? "" : ", in function " + quoted_text(source.function);
  add_line(report, "instruction:", format_text("at byte 0x%lx of the module%s", site * 4UL, function.c_str()));
  if (source.line == 0) return;
  std::string line = format_text("%s:%u", printable(source.file).c_str(), source.line);
  if (!source.text.empty()) line += ": " + printable(cut_to_bytes(source.text, kMaxSourceBytes));
  add_line(report, "source:", line);
}

}  // namespace

Loss describe_shader_fault(const runtime::JobFault& fault, const FaultPlace& place, uint64_t timeout_ms) {
  const ShaderStage stage = stage_at_fault(fault);
  Loss loss{fault.fault.kind, fault.fault.address, reason_for(fault.fault, stage_name(stage), timeout_ms)};
  loss.report = start_report(loss.reason, place);
  if (const runtime::ShaderSet* shaders = fault.job->shaders) {
    if (const runtime::ShaderUse* shader = (*shaders)[stage]) {
      add_shader_lines(loss.report, *shader, fault.fault.site);
    }
  }
  return loss;
}

Loss describe_internal_fault(const char* reason, const FaultPlace& place) {
  Loss loss{runtime::FaultKind::Internal, 0, "a command could not be executed: " + printable(reason)};
  loss.report = start_report(loss.reason, place);
  return loss;
}

}  // namespace scoria::observe
