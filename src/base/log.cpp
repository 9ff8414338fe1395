#include "base/log.h"

#include <atomic>
#include <cstdarg>
#include <cstdio>

#include "base/platform_hooks.h"
#include "base/settings.h"

namespace scoria {
namespace {

constinit std::atomic<LogListener* (*)() noexcept> listener_lookup = nullptr;

LogListener* listener_of_thread() {
  const auto lookup = listener_lookup.load(std::memory_order_acquire);
  return lookup != nullptr ? lookup() : nullptr;
}

void print(LogLevel level, const char* message) {
  static constexpr const char* kLevelNames[] = {"error", "warning", "info", "debug"};
  print_log_line(kLevelNames[static_cast<int>(level)], message);
}

[[gnu::format(printf, 3, 0)]] void log_list(LogLevel level, LogTopic topic, const char* format, va_list arguments) {
  const bool is_printed = level <= settings().log_level;
  LogListener* listener = listener_of_thread();
  if (!is_printed && listener == nullptr) return;
  char message[8192];
  std::vsnprintf(message, sizeof message, format, arguments);
  if (is_printed) print(level, message);
  if (listener != nullptr) listener->hear(level, topic, message);
}

}  // namespace

void log(LogLevel level, const char* format, ...) noexcept {
  va_list arguments;
  va_start(arguments, format);
  log_list(level, LogTopic::General, format, arguments);
  va_end(arguments);
}

void log(LogLevel level, LogTopic topic, const char* format, ...) noexcept {
  va_list arguments;
  va_start(arguments, format);
  log_list(level, topic, format, arguments);
  va_end(arguments);
}

void write_log_line(LogLevel level, const char* message, LogTopic topic) noexcept {
  print(level, message);
  tell_log_listener(level, message, topic);
}

void tell_log_listener(LogLevel level, const char* message, LogTopic topic) noexcept {
  if (LogListener* listener = listener_of_thread()) listener->hear(level, topic, message);
}

void set_log_listener_lookup(LogListener* (*lookup)() noexcept) noexcept {
  listener_lookup.store(lookup, std::memory_order_release);
}

}  // namespace scoria
