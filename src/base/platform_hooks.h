// The two things that base/ needs and standard C++ cannot do safely. platform/os/base_hooks.cpp defines them.

#pragma once

namespace scoria {

// Null if the variable is not set, and always in a set-user-id or otherwise privileged program, whose caller must not
// choose the files that it writes.
const char* environment_variable(const char* name);

// Writes "scoria: LEVEL: MESSAGE" to standard error. If that is a closed pipe, or a file at the limit on file size, the
// line is lost and the host gets no signal.
void print_log_line(const char* level, const char* message) noexcept;

}  // namespace scoria
