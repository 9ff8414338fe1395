#pragma once

#include <cstdint>
#include <string>

#include "observe/report_lines.h"
#include "runtime/address_lookup.h"
#include "runtime/workers.h"

namespace scoria::observe {

// Why a device was lost.
struct Loss {
  runtime::FaultKind kind = runtime::FaultKind::Internal;
  uint64_t address = 0;  // of a bad read or write
  std::string reason;    // one line
  std::string report;    // the reason, then a line for each thing known about the place
};

Loss describe_shader_fault(const runtime::JobFault& fault, const FaultPlace& place, uint64_t timeout_ms);
Loss describe_bad_address(const runtime::BadAddress& error, const FaultPlace& place);
Loss describe_internal_fault(const char* reason, const FaultPlace& place);

}  // namespace scoria::observe
