#include "platform/os/group_signal_probe.h"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "platform/os/signal_mask.h"

namespace scoria::os {
namespace {

// Has this signal come to you from this sender?
struct Question {
  int signal;
  pid_t sender;
};

template <typename Message>
bool send_message(const File& socket, const Message& message) {
  return send(socket.descriptor(), &message, sizeof message, MSG_NOSIGNAL) == sizeof message;
}

template <typename Message>
bool receive_message(const File& socket, Message& message) {
  return socket.read(std::as_writable_bytes(std::span(&message, 1))) == sizeof message;
}

// If `killall` or `pkill` found both processes by the launcher's name, its signal would pass for one to the group.
void drop_launcher_name() {
  prctl(PR_SET_NAME, "signal-probe");
  std::memset(program_invocation_name, ' ', std::strlen(program_invocation_name));
}

void answer_questions(const File& socket) {
  for (Question question{}; receive_message(socket, question);) {
    const std::optional<siginfo_t> pending = take_pending_signal(question.signal);
    send_message(socket, pending && pending->si_pid == question.sender);
  }
}

}  // namespace

GroupSignalProbe::GroupSignalProbe(FunctionRef<void()> on_start, FunctionRef<void()> on_orphaned) {
  int ends[2] = {};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return;
  socket_ = File(ends[0]);
  const File probe_socket(ends[1]);
  process_ = fork();
  if (process_ != 0) return;

  socket_ = File();
  drop_launcher_name();
  on_start();
  answer_questions(probe_socket);
  on_orphaned();
  _exit(EXIT_SUCCESS);
}

GroupSignalProbe::~GroupSignalProbe() {
  if (process_ < 0) return;
  kill(process_, SIGKILL);
  waitpid(process_, nullptr, 0);
}

bool GroupSignalProbe::also_received(const siginfo_t& signal) {
  // After a SIGSTOP to the group and a SIGCONT to this process alone, the probe could not answer.
  if (int status = 0; process_ > 0 && waitpid(process_, &status, WNOHANG | WUNTRACED) == process_) {
    if (WIFSTOPPED(status)) {
      kill(process_, SIGCONT);
    } else {
      process_ = -1;
    }
  }
  bool answer = false;
  if (process_ > 0 && send_message(socket_, Question{signal.si_signo, signal.si_pid}) &&
      receive_message(socket_, answer)) {
    return answer;
  }
  // A hang-up goes to the session's leader alone.
  return signal.si_code == SI_KERNEL && signal.si_signo != SIGHUP;
}

}  // namespace scoria::os
