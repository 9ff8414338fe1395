// Blocking and taking signals. Only for platform/os itself, as it shows the system's types.

#pragma once

#include <pthread.h>

#include <cerrno>
#include <csignal>
#include <ctime>
#include <initializer_list>
#include <optional>

namespace scoria::os {

inline sigset_t signal_set(std::initializer_list<int> signals) {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : signals) sigaddset(&set, signal);
  return set;
}

inline sigset_t all_signals_but(std::initializer_list<int> signals) {
  sigset_t set;
  sigfillset(&set);
  for (const int signal : signals) sigdelset(&set, signal);
  return set;
}

// Removes a blocked signal from those that wait for the calling thread, if it is there.
inline std::optional<siginfo_t> take_pending_signal(int signal) {
  const sigset_t set = signal_set({signal});
  const timespec no_wait{};
  siginfo_t info{};
  return sigtimedwait(&set, &info, &no_wait) == signal ? std::optional(info) : std::nullopt;
}

// Adds to the calling thread's blocked signals while it exists.
class BlockedSignals {
 public:
  explicit BlockedSignals(const sigset_t& signals) { pthread_sigmask(SIG_BLOCK, &signals, &previous_); }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }
  BlockedSignals(const BlockedSignals&) = delete;
  BlockedSignals& operator=(const BlockedSignals&) = delete;

 private:
  sigset_t previous_{};
};

// Calls `write`, which returns false with errno set if it fails. Whether it will raise SIGPIPE or SIGXFSZ cannot be
// known beforehand, so those are blocked, and the one that it raised is discarded.
template <typename Write>
bool without_write_signals(Write write) {
  const BlockedSignals blocked(signal_set({SIGPIPE, SIGXFSZ}));
  if (write()) return true;
  const int error = errno;
  if (error == EPIPE || error == EFBIG) take_pending_signal(error == EPIPE ? SIGPIPE : SIGXFSZ);
  errno = error;
  return false;
}

}  // namespace scoria::os
