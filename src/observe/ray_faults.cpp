#include "observe/ray_faults.h"

#include "base/text.h"

namespace scoria::observe {
namespace {

using runtime::FaultKind;

const char* what_is_wrong(FaultKind kind) {
  switch (kind) {
    case FaultKind::DestroyedStructure: return "has been destroyed, or never existed";
    case FaultKind::FreedStructure: return "is in memory that has been freed";
    case FaultKind::NotTopLevel: return "is a bottom level, where a top level is needed";
    case FaultKind::NotBottomLevel: return "is a top level, where a bottom level is needed";
    default: return "has been overwritten, or was never built";
  }
}

const char* table_name(const runtime::ShaderFault& fault) {
  switch (static_cast<runtime::BindingTable>(fault.binding)) {
    case runtime::BindingTable::Generation: return "ray generation";
    case runtime::BindingTable::Miss: return "miss";
    case runtime::BindingTable::Hit: return "hit";
    case runtime::BindingTable::Callable: break;
  }
  return "callable";
}

}  // namespace

std::string describe_bad_structure(FaultKind kind, uint64_t address) {
  return format_text("the acceleration structure at address 0x%lx %s", address, what_is_wrong(kind));
}

std::optional<std::string> describe_ray_fault(const runtime::ShaderFault& fault, const char* stage) {
  switch (fault.kind) {
    case FaultKind::DestroyedStructure:
    case FaultKind::FreedStructure:
    case FaultKind::DamagedStructure:
    case FaultKind::NotTopLevel:
    case FaultKind::NotBottomLevel:
      return format_text("invalid acceleration structure: the %s shader traced a ray, and %s", stage,
                         describe_bad_structure(fault.kind, fault.address).c_str());
    case FaultKind::RecordOutOfRange:
      return format_text(
          "shader binding table index out of range: the %s shader needs record %lu of the %s table, which has %u bytes "
          "with a stride of %u",
          stage, fault.address, table_name(fault), fault.range_bytes, fault.size_bytes);
    case FaultKind::BadGroupHandle:
      return format_text(
          "invalid shader binding table: the %s shader needs record %lu of the %s table, which holds no handle of such "
          "a group in the bound pipeline",
          stage, fault.address, table_name(fault));
    case FaultKind::RecursionTooDeep:
      return format_text(
          "recursion too deep: the %s shader traced a ray past maxPipelineRayRecursionDepth, which is %u", stage,
          fault.element);
    case FaultKind::CallsTooDeep:
      return format_text("recursion too deep: the %s shader would nest more than %u shader calls", stage,
                         fault.element);
    default: return std::nullopt;
  }
}

}  // namespace scoria::observe
