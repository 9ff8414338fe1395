#include "observe/loss_report.h"

#include "base/escape.h"
#include "base/text.h"
#include "observe/ray_faults.h"

namespace scoria::observe {
namespace {

std::string start_report(const std::string& reason, const FaultPlace& place) {
  std::string report = "device lost: " + reason;
  ReportLines(report).add_place(place);
  return report;
}

// The stage is recorded by the shader's own checks. A timeout outside any loop has none, and goes by the phase.
ShaderStage stage_at_fault(const runtime::JobFault& fault) {
  if (const std::optional<ShaderStage> named = stage_of_bit(fault.fault.stage)) return *named;
  switch (fault.phase) {
    case runtime::Phase::Compute: return ShaderStage::Compute;
    case runtime::Phase::Trace: return ShaderStage::RayGeneration;
    case runtime::Phase::Fragment: return ShaderStage::Fragment;
    default: break;
  }
  const runtime::ShaderSet* shaders = fault.job->shaders;
  return shaders != nullptr && shaders->stages[ShaderStage::Mesh] != nullptr ? ShaderStage::Mesh : ShaderStage::Vertex;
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
      if (fault.set == runtime::kNoSetInHeap) {
        return format_text(
            "out of bounds: the %s shader %s %u bytes at offset %lu of the buffer at byte %u of the resource heap, "
            "whose range is %u bytes",
            stage, access, fault.size_bytes, fault.address, fault.element, fault.range_bytes);
      }
      const std::string element = fault.element != 0 ? format_text(", element %u", fault.element) : "";
      return format_text(
          "out of bounds: the %s shader %s %u bytes at offset %lu of set %u, binding %u%s, whose range is %u bytes",
          stage, access, fault.size_bytes, fault.address, fault.set, fault.binding, element.c_str(), fault.range_bytes);
    }
    default: return describe_ray_fault(fault, stage).value_or(format_text("the %s shader could not be run", stage));
  }
}

}  // namespace

Loss describe_shader_fault(const runtime::JobFault& fault, const FaultPlace& place, uint64_t timeout_ms) {
  const ShaderStage stage = stage_at_fault(fault);
  Loss loss{fault.fault.kind, fault.fault.address, reason_for(fault.fault, stage_name(stage), timeout_ms)};
  loss.report = start_report(loss.reason, place);
  if (const runtime::ShaderSet* shaders = fault.job->shaders) {
    if (const runtime::ShaderUse* shader = shaders->at(is_ray_stage(stage) ? fault.fault.slot : stage_index(stage))) {
      ReportLines(loss.report).add_shader(*shader, fault.fault.site);
    }
  }
  return loss;
}

Loss describe_bad_address(const runtime::BadAddress& error, const FaultPlace& place) {
  Loss loss{error.writes() ? runtime::FaultKind::BadWrite : runtime::FaultKind::BadRead, error.address(),
            format_text("invalid %s: %s", error.writes() ? "write" : "read", error.what())};
  loss.report = start_report(loss.reason, place);
  return loss;
}

Loss describe_internal_fault(const char* reason, const FaultPlace& place) {
  Loss loss{runtime::FaultKind::Internal, 0, "a command could not be executed: " + printable(reason)};
  loss.report = start_report(loss.reason, place);
  return loss;
}

}  // namespace scoria::observe
