#include "platform/os/process.h"

#include <pthread.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>

namespace scoria::os {

int process_id() { return getpid(); }

unsigned user_id() { return geteuid(); }

const char* program_name() { return program_invocation_short_name; }

std::string program_path() {
  char path[PATH_MAX] = {};
  return readlink("/proc/self/exe", path, sizeof path - 1) > 0 ? path : "";
}

void call_around_fork(void (*before)(), void (*after)()) { pthread_atfork(before, after, after); }

void set_environment_variable(const std::string& name, const std::string& value) {
  setenv(name.c_str(), value.c_str(), 1);
}

void remove_environment_variable(const std::string& name) { unsetenv(name.c_str()); }

}  // namespace scoria::os
