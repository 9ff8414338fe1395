#pragma once

#include <string>
#include <vector>

namespace scoria::launcher {

// Prints "scoria-run: " and a line on standard error.
void complain(const std::string& message);

// Replaces this process. If that fails, says why and exits as a shell would.
[[noreturn]] void become_program(const std::vector<std::string>& command);

// Returns the status that wait() gives. Requests to end this process go to the program instead.
int run_program(const std::vector<std::string>& command);

// Ends this process the way the program ended: with its exit status, or by its signal.
[[noreturn]] void end_like_program(int wait_status);

}  // namespace scoria::launcher
