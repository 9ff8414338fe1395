// Who hears what a thread logs, beside standard error. A thread from start_thread() inherits its creator's listener.

#pragma once

#include <memory>

#include "base/log.h"

namespace scoria::os {

// While it exists, `listener` hears what this thread logs. With null, nobody does.
class LogScope {
 public:
  explicit LogScope(LogListener* listener) noexcept;
  ~LogScope();
  LogScope(const LogScope&) = delete;
  LogScope& operator=(const LogScope&) = delete;

 private:
  LogListener* outer_;
};

// The listener for work that this thread hands to another, which may outlast the scope. May be null.
std::shared_ptr<LogListener> log_listener_for_other_threads() noexcept;

}  // namespace scoria::os
