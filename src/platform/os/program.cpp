#include "platform/os/program.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "platform/os/file.h"
#include "platform/os/group_signal_probe.h"
#include "platform/os/signal_mask.h"

namespace scoria::os {
namespace {

// Shells report death by a signal as this plus the signal's number.
constexpr int kSignalCodeBase = 128;

bool is_job_control_stop(int signal) { return signal == SIGTSTP || signal == SIGTTIN || signal == SIGTTOU; }

// Lets a signal that is blocked here take its default action. Returns if that is to stop, once the process continues.
void take_default_action(int signal) {
  std::signal(signal, SIG_DFL);
  const sigset_t only = signal_set({signal});
  // Raised while it is blocked, so that it and a copy that is pending already stop the process only once.
  std::raise(signal);
  sigprocmask(SIG_UNBLOCK, &only, nullptr);
  sigprocmask(SIG_BLOCK, &only, nullptr);
}

void forward(const siginfo_t& signal, pid_t child, GroupSignalProbe& probe) {
  const bool was_sent_to_group = probe.also_received(signal);
  const pid_t child_group = getpgid(child);
  if (was_sent_to_group && child_group == getpgrp()) return;  // the child has its own copy
  if (was_sent_to_group && child_group == child) {
    // It has made a group of its own. In this process's place, it would have led the group that was signalled.
    kill(-child_group, signal.si_signo);
  } else if (signal.si_code == SI_QUEUE) {
    sigqueue(child, signal.si_signo, signal.si_value);
  } else {
    kill(child, signal.si_signo);
  }
}

ExitStatus forward_signals_until_exit(pid_t child, GroupSignalProbe& probe) {
  const sigset_t all = all_signals_but({});
  int child_stopped_by = 0;
  bool was_asked_to_stop = false;
  for (;;) {
    for (int status = 0; waitpid(child, &status, WNOHANG | WUNTRACED | WCONTINUED) == child;) {
      if (WIFEXITED(status)) return {.code = WEXITSTATUS(status)};
      if (WIFSIGNALED(status)) return {.signal = WTERMSIG(status)};
      child_stopped_by = WIFSTOPPED(status) ? WSTOPSIG(status) : 0;
    }
    // A SIGSTOP that was meant for the child alone is not copied, as the SIGCONT will go to the child alone too.
    if (is_job_control_stop(child_stopped_by) || (child_stopped_by != 0 && was_asked_to_stop)) {
      take_default_action(child_stopped_by);
      child_stopped_by = 0;
      was_asked_to_stop = false;
    }

    siginfo_t signal{};
    if (sigwaitinfo(&all, &signal) < 0) continue;
    const bool is_news_of_child = signal.si_signo == SIGCHLD && signal.si_code > 0;
    if (is_news_of_child) continue;
    if (is_job_control_stop(signal.si_signo)) was_asked_to_stop = true;
    if (signal.si_signo == SIGCONT) was_asked_to_stop = false;
    forward(signal, child, probe);
  }
}

}  // namespace

void replace_process(const std::vector<std::string>& command) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
  words.push_back(nullptr);
  execvp(words.front(), words.data());
}

struct Supervisor::OriginalSignals {
  sigset_t mask;
  void (*child_handler)(int);

  void restore() const {
    std::signal(SIGCHLD, child_handler);
    sigprocmask(SIG_SETMASK, &mask, nullptr);
  }
};

Supervisor::Supervisor() : original_(std::make_unique<OriginalSignals>()) {
  const sigset_t all = all_signals_but({});
  sigprocmask(SIG_BLOCK, &all, &original_->mask);
  // If SIGCHLD stayed ignored, the kernel would discard the child's status.
  original_->child_handler = std::signal(SIGCHLD, SIG_DFL);
}

Supervisor::~Supervisor() = default;

std::optional<ExitStatus> Supervisor::run(FunctionRef<int()> start, FunctionRef<void()> clean_up) {
  // The child waits for this pipe to close, so that the program does not run before the probe is there. The probe
  // cannot come first: a signal that it had and the child had not would be lost.
  int ends[2] = {};
  if (pipe2(ends, O_CLOEXEC) != 0) return {};
  const File gate(ends[0]);
  File gate_opener(ends[1]);

  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) return {};
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    gate_opener = File();
    std::byte nothing{};
    gate.read({&nothing, 1});
    if (getppid() != parent) _exit(EXIT_FAILURE);
    original_->restore();
    _exit(start());
  }

  GroupSignalProbe probe([&] { gate_opener = File(); }, clean_up);
  gate_opener = File();
  return forward_signals_until_exit(child, probe);
}

void exit_with(ExitStatus status) {
  if (status.signal == 0) std::exit(status.code);
  const rlimit no_core_dump{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_dump);
  take_default_action(status.signal);
  std::exit(kSignalCodeBase + status.signal);
}

}  // namespace scoria::os
