// The driver's messages. They go to standard error, and to the listener of the thread that logs them, which passes them
// to the application's messengers (api/device/messengers.h). All of this is thread-safe, and may be called under a
// lock.

#pragma once

#include <memory>

namespace scoria {

enum class LogLevel { Error, Warn, Info, Debug };

// Validation: the application broke a rule. Performance: things work, but slowly.
enum class LogTopic { General, Validation, Performance };

// Standard error gets the message if SCORIA_LOG asks for its level; the listener always does. Works without memory, and
// cuts a message at 8 KiB.
[[gnu::format(printf, 2, 3)]] void log(LogLevel level, const char* format, ...) noexcept;
[[gnu::format(printf, 3, 4)]] void log(LogLevel level, LogTopic topic, const char* format, ...) noexcept;

// The same for a message of any length, whatever SCORIA_LOG says.
void write_log_line(LogLevel level, const char* message, LogTopic topic = LogTopic::General) noexcept;
// Passes a message to the listener alone.
void tell_log_listener(LogLevel level, const char* message, LogTopic topic = LogTopic::General) noexcept;

class LogListener {
 public:
  virtual void hear(LogLevel level, LogTopic topic, const char* text) noexcept = 0;
  // A listener for the same audience that any thread may keep and call.
  virtual std::shared_ptr<LogListener> for_other_threads() noexcept = 0;

 protected:
  ~LogListener() = default;
};

// For platform/os/log_scope.h, which knows each thread's listener.
void set_log_listener_lookup(LogListener* (*lookup)() noexcept) noexcept;

}  // namespace scoria
