// Running another program. Only the launcher does that.

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/function_ref.h"

namespace scoria::os {

// Replaces this process with the program, which is searched for in PATH. Returns, with errno set, only if that fails.
void replace_process(const std::vector<std::string>& command);

// How a process ended.
struct ExitStatus {
  int code = 0;
  int signal = 0;  // not 0: this signal killed it
};

// Runs a child process and stands in for it, so that whoever started this process can treat it as the child. A signal
// that is sent here reaches the child, once. This process stops when job control stops the child, and the child is
// killed if this process is. Only for a process with one thread.
class Supervisor {
 public:
  // Blocks all signals for good. Until run() passes them on they wait, so none can cut short the preparations for the
  // child, or the work that follows it.
  Supervisor();
  ~Supervisor();
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

  // Calls `start` in a child process, with the signals as they were at first, and waits for the child's end. `start`
  // replaces the process, or returns its exit code. If this process is killed, another one calls `clean_up`.
  // Nothing, with errno set, if there is no process to be had.
  std::optional<ExitStatus> run(FunctionRef<int()> start, FunctionRef<void()> clean_up);

 private:
  struct OriginalSignals;
  std::unique_ptr<OriginalSignals> original_;
};

// Ends this process in that way, without a core dump of its own.
[[noreturn]] void exit_with(ExitStatus status);

}  // namespace scoria::os
