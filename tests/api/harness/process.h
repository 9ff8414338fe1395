#pragma once

#include <string>
#include <vector>

namespace scoria::test {

using Environment = std::vector<std::string>;  // "NAME=value" sets a variable, "NAME" removes it

struct ProcessResult {
  int status = 0;      // the exit status, or 128 + the signal
  std::string output;  // standard output; for in_child_process, what the body returned
  std::string errors;  // standard error
};

ProcessResult run_program(const std::vector<std::string>& command, const Environment& environment = {});

// The driver reads its settings once and reports on standard error, so tests of either need a process of their own.
// The body is a lambda with no captures. Its failed checks, or a crash, fail the running test.
ProcessResult in_child_process(const Environment& environment, void (*body)());
ProcessResult in_child_process(const Environment& environment, std::string (*body)());

// A file or folder of the build tree: build_path("icd/scoria_icd.json").
std::string build_path(const std::string& relative_path);
std::string read_file(const std::string& path);

inline bool contains(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

}  // namespace scoria::test
