#include "base/log.h"

#include <cstdarg>
#include <cstdio>

#include "base/settings.h"

namespace scoria {

void write_log_line(LogLevel level, const char* message) noexcept {
  static constexpr const char* kLevelNames[] = {"error", "warning", "info", "debug"};
  std::fprintf(stderr, "scoria: %s: %s\n", kLevelNames[static_cast<int>(level)], message);
}

void log(LogLevel level, const char* format, ...) noexcept {
  if (level > settings().log_level) return;
  char message[8192];
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  write_log_line(level, message);
}

}  // namespace scoria
