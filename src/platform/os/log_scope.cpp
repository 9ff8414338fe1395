#include "platform/os/log_scope.h"

#include <cstdint>

#include "platform/os/thread.h"

namespace scoria::os {
namespace {

LogListener* current_listener() noexcept;

struct ListenerOfThread {
  ListenerOfThread() { set_log_listener_lookup(&current_listener); }
  ThreadWord address;
};

const ThreadWord& listener_address() {
  static const ListenerOfThread listener;
  return listener.address;
}

LogListener* current_listener() noexcept { return reinterpret_cast<LogListener*>(listener_address().get()); }

}  // namespace

LogScope::LogScope(LogListener* listener) noexcept : outer_(current_listener()) {
  if (listener != outer_) listener_address().set(reinterpret_cast<uintptr_t>(listener));
}

LogScope::~LogScope() { listener_address().set(reinterpret_cast<uintptr_t>(outer_)); }

std::shared_ptr<LogListener> log_listener_for_other_threads() noexcept {
  LogListener* listener = current_listener();
  return listener != nullptr ? listener->for_other_threads() : nullptr;
}

}  // namespace scoria::os
