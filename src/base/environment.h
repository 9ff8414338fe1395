#pragma once

namespace scoria {

// Null if the variable is not set, and always in a set-user-id or otherwise privileged program, whose caller must not
// choose the files that it writes. Standard C++ cannot tell those programs, so platform/os/process.cpp defines this.
const char* environment_variable(const char* name);

}  // namespace scoria
