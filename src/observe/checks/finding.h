#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "observe/checks/invocation.h"
#include "observe/checks/suppressions.h"
#include "observe/report_lines.h"
#include "runtime/probe.h"

namespace scoria::observe {

// One execution of a command. It refers to nothing that the application can destroy.
struct CheckedCommand {
  const char* name = "";
  FaultPlace place;
  std::string buffer_name;                  // of its command buffer
  std::vector<runtime::ShaderUse> shaders;  // by slot
};

// One of the accesses, or other instructions, that a finding is about.
struct FindingPart {
  std::string heading;
  const CheckedCommand* command = nullptr;
  const runtime::ShaderUse* shader = nullptr;  // null if no shader did it
  const runtime::Probe* probe = nullptr;       // set with the shader
  std::optional<Invocation> invocation;
};

struct Finding {
  Check check = Check::Races;
  uint32_t kind = 0;  // tells apart the findings of one check at the same instructions
  std::string summary;
  std::vector<std::string> object_names;  // of the memory
  std::vector<FindingPart> parts;
  std::string advice;
};

// Sends it to standard error and the messengers, and marks the process for scoria-run, unless it is suppressed or its
// instructions have been reported before. Thread-safe.
void report_finding(const Finding& finding);

// Reads SCORIA_SUPPRESS, if that has not happened yet, so that a bad line is named even in a clean run.
void read_suppressions();

// As in `"particles" (set 0, binding 1)`. Empty if nothing is known.
std::string describe_variable(const runtime::ShaderInfo& shader, const runtime::Probe& probe);

}  // namespace scoria::observe
