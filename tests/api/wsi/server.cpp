#include "api/wsi/server.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <stdexcept>
#include <thread>

#include "api/harness/process.h"

namespace scoria::test {
namespace {

bool is_ready(const std::string& path) {
  struct stat file{};
  return stat(path.c_str(), &file) == 0 && (!S_ISREG(file.st_mode) || read_file(path).ends_with('\n'));
}

}  // namespace

Server::Server(const std::vector<std::string>& command, const std::string& output_file, const std::string& ready_file) {
  std::vector<char*> arguments(command.size() + 1);
  for (size_t i = 0; i < command.size(); ++i) arguments[i] = const_cast<char*>(command[i].c_str());
  process_ = fork();
  if (process_ < 0) throw std::runtime_error("cannot start " + command[0]);
  if (process_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);  // in case the test crashes
    dup2(open(output_file.c_str(), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR), STDOUT_FILENO);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(1);
  }
  while (!is_ready(ready_file)) {
    if (waitpid(process_, nullptr, WNOHANG) != 0) throw std::runtime_error(command[0] + " did not start");
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

void Server::stop() {
  if (process_ == 0) return;
  kill(process_, SIGTERM);
  resume();
  waitpid(process_, nullptr, 0);
  process_ = 0;
}

void Server::pause() const {
  kill(process_, SIGSTOP);
  waitpid(process_, nullptr, WUNTRACED);
}

void Server::resume() const { kill(process_, SIGCONT); }

}  // namespace scoria::test
