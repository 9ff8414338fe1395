#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace scoria::test {

// A program that runs in the background for as long as this object lives.
class Server {
 public:
  // Waits until the program has made `ready_file` and, if that is a plain file, has written a line to it. Its standard
  // output goes to `output_file`.
  Server(const std::vector<std::string>& command, const std::string& output_file, const std::string& ready_file);
  ~Server() { stop(); }
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  void stop();
  // Freezes it, as a hung server would be, and lets it go on.
  void pause() const;
  void resume() const;

 private:
  pid_t process_ = 0;
};

}  // namespace scoria::test
