#pragma once

namespace scoria {

enum class LogLevel { Error, Warn, Info, Debug };

// Writes one message to standard error if SCORIA_LOG asks for its level. Thread-safe; allocates nothing.
[[gnu::format(printf, 2, 3)]] void log(LogLevel level, const char* format, ...) noexcept;

// The same, whatever SCORIA_LOG says.
void write_log_line(LogLevel level, const char* message) noexcept;

}  // namespace scoria
