#include <cstdio>
#include <cstdlib>

#include "base/platform_hooks.h"
#include "platform/os/signal_mask.h"

namespace scoria {

const char* environment_variable(const char* name) { return secure_getenv(name); }

void print_log_line(const char* level, const char* message) noexcept {
  os::without_write_signals([&] { return std::fprintf(stderr, "scoria: %s: %s\n", level, message) >= 0; });
}

}  // namespace scoria
