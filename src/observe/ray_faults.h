// What a loss report says about the faults of ray tracing.

#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "runtime/routine_context.h"

namespace scoria::observe {

std::string describe_bad_structure(runtime::FaultKind kind, uint64_t address);

// Nothing for a fault of another kind.
std::optional<std::string> describe_ray_fault(const runtime::ShaderFault& fault, const char* stage);

}  // namespace scoria::observe
