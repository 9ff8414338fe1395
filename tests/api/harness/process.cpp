#include "api/harness/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include "catch.h"

namespace scoria::test {
namespace {

std::string variable_name(const std::string& entry) { return entry.substr(0, entry.find('=')); }

std::vector<std::string> changed_environment(const Environment& changes) {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry; ++entry) entries.emplace_back(*entry);
  for (const std::string& change : changes) {
    std::erase_if(entries, [&](const std::string& entry) { return variable_name(entry) == variable_name(change); });
    if (contains(change, "=")) entries.push_back(change);
  }
  return entries;
}

std::vector<char*> pointer_list(const std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  for (size_t i = 0; i < strings.size(); ++i) pointers[i] = const_cast<char*>(strings[i].c_str());
  return pointers;
}

// Parent and child are the same program, so a function's distance from another is the same in both.
uintptr_t code_anchor() { return reinterpret_cast<uintptr_t>(&run_program); }

template <class Function>
Function* function_named_by(const char* variable) {
  const char* distance = std::getenv(variable);
  return distance ? reinterpret_cast<Function*>(code_anchor() + std::stoull(distance)) : nullptr;
}

ProcessResult run_child(Environment environment, const std::string& variable, uintptr_t body) {
  const TemporaryFolder folder;
  environment.push_back(variable + "=" + std::to_string(body - code_anchor()));
  environment.push_back("SCORIA_TEST_ANSWER=" + folder / "answer");
  ProcessResult child = run_program({std::filesystem::read_symlink("/proc/self/exe"), "[child]"}, environment);
  INFO("the child process printed:\n" << child.output << child.errors);
  CHECK(child.status == 0);
  child.output = read_file(folder / "answer");
  return child;
}

}  // namespace

TEST_CASE("child process", "[.][child]") {
  if (auto* body = function_named_by<void()>("SCORIA_TEST_PROCEDURE")) body();
  if (auto* body = function_named_by<std::string()>("SCORIA_TEST_FUNCTION")) {
    std::ofstream(std::getenv("SCORIA_TEST_ANSWER"), std::ios::binary) << body();
  }
}

ProcessResult in_child_process(const Environment& environment, void (*body)()) {
  return run_child(environment, "SCORIA_TEST_PROCEDURE", reinterpret_cast<uintptr_t>(body));
}

ProcessResult in_child_process(const Environment& environment, std::string (*body)()) {
  return run_child(environment, "SCORIA_TEST_FUNCTION", reinterpret_cast<uintptr_t>(body));
}

ProcessResult run_program(const std::vector<std::string>& command, const Environment& environment) {
  const TemporaryFolder folder;
  const std::string output = folder / "output";
  const std::string errors = folder / "errors";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  pid_t process = 0;
  const int error = posix_spawnp(&process, command.at(0).c_str(), &actions, nullptr, pointer_list(command).data(),
                                 pointer_list(changed_environment(environment)).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error) throw std::runtime_error("cannot run " + command[0]);

  constexpr int kSignalBase = 128;
  int status = 0;
  waitpid(process, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : kSignalBase + WTERMSIG(status), read_file(output),
          read_file(errors)};
}

std::string build_path(const std::string& relative_path) {
  std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe");
  while (folder.has_relative_path() && !std::filesystem::exists(folder / "meson-info")) folder = folder.parent_path();
  return folder / relative_path;
}

std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

TemporaryFolder::TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "scoria-test-XXXXXX") {
  if (!mkdtemp(path_.data())) throw std::runtime_error("cannot create " + path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace scoria::test
