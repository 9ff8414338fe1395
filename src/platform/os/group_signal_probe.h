// Only for platform/os itself, as it shows the system's types.

#pragma once

#include <sys/types.h>

#include <csignal>

#include "base/function_ref.h"
#include "platform/os/file.h"

namespace scoria::os {

// Tells a signal that was sent to the whole process group from one that was sent to this process alone, which siginfo_t
// does not. The probe is an idle child process in the same group: a signal that it has too went to the group. Linux
// signals a group's newest member first, so the probe has its copy by the time that it is asked.
class GroupSignalProbe {
 public:
  // All signals must be blocked. The probe's process calls `on_start` first, and `on_orphaned` if this one is killed.
  GroupSignalProbe(FunctionRef<void()> on_start, FunctionRef<void()> on_orphaned);
  ~GroupSignalProbe();
  GroupSignalProbe(const GroupSignalProbe&) = delete;
  GroupSignalProbe& operator=(const GroupSignalProbe&) = delete;

  // Call it once for each signal taken. If the probe could not start or has died, it is true of the terminal's signals.
  bool also_received(const siginfo_t& signal);

 private:
  File socket_;
  pid_t process_ = -1;
};

}  // namespace scoria::os
