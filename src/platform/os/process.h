// The process that this code runs in.

#pragma once

#include <string>

namespace scoria::os {

int process_id();
unsigned user_id();

// The name that the program was started by, without its folder.
const char* program_name();
// The absolute path of the program's file; empty if it is not known.
std::string program_path();

// Has `before` called before each fork, and `after` after it, in both processes.
void call_around_fork(void (*before)(), void (*after)());

// These two are for the launcher. The driver leaves its host's environment alone.
void set_environment_variable(const std::string& name, const std::string& value);
void remove_environment_variable(const std::string& name);

}  // namespace scoria::os
