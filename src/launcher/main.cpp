// scoria-run: runs any Vulkan program on Scoria, and traces, profiles or checks it.

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <stdexcept>
#include <string>
#include <system_error>
#include <vector>

#include "base/escape.h"
#include "base/settings.h"
#include "launcher/coverage_report.h"
#include "launcher/doctor/doctor.h"
#include "launcher/driver_selection.h"
#include "launcher/options.h"
#include "launcher/profile_report.h"
#include "observe/checks/suppressions.h"
#include "platform/os/file.h"
#include "platform/os/folder.h"
#include "platform/os/process.h"
#include "platform/os/program.h"

namespace scoria::launcher {
namespace {

namespace fs = std::filesystem;

// As ThreadSanitizer's.
constexpr int kFindingsCode = 66;
// The exit codes of env(1).
constexpr int kOwnFailureCode = 125;
constexpr int kCannotRunCode = 126;
constexpr int kNotFoundCode = 127;

void complain(const std::string& message) { os::write_to_standard_error("scoria-run: " + message + "\n"); }

// Replaces this process. If that fails, says why and returns the exit code.
int become_program(const std::vector<std::string>& command) {
  os::replace_process(command);
  const int code = errno == ENOENT ? kNotFoundCode : kCannotRunCode;
  const std::string reason = os::last_error();
  complain("cannot run " + quoted_text(command.front()) + ": " + reason);
  return code;
}

// Says why if it fails.
bool write_output(const std::string& what, const std::string& path, const std::string& content) {
  const os::File file = os::File::open_to_write(path, {.truncate = true, .may_block = true});
  if (file && file.write(content)) return true;
  const std::string reason = os::last_error();
  complain("cannot write the " + what + " to " + quoted_text(path) + ": " + reason);
  return false;
}

// The reader of a pipe or a device would get both writes, or stop at the end of the first.
bool can_be_written_twice(const std::string& path) {
  const std::optional<os::FileStatus> status = os::file_status(path);
  return !status || status->is_regular || status->is_folder;
}

void request_trace(const std::string& path) {
  os::remove_environment_variable("SCORIA_TRACE");
  // An empty trace replaces an old one even if the program never makes a device.
  const bool can_empty = path.find("%p") == std::string::npos && can_be_written_twice(path);
  if (can_empty && !write_output("trace", path, "{\"traceEvents\":[]}\n")) return;
  os::set_environment_variable("SCORIA_TRACE", fs::absolute(path));
}

// Where the driver leaves counts and marks findings, in the program and in those that it starts.
class ResultFolder {
 public:
  ResultFolder() {
    const char* base = std::getenv("TMPDIR");
    for (const char* parent : {base != nullptr && *base != '\0' ? base : "/tmp", "/tmp", "."}) {
      path_ = fs::absolute(parent) / "scoria-profile-";
      if (os::make_unique_folder(path_)) return;
    }
    complain(std::string("cannot make a temporary folder for the results: ") + os::last_error());
    path_.clear();
  }
  ~ResultFolder() { remove(); }
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;

  bool exists() const { return !path_.empty(); }
  // Each variable of the driver gets files whose names start with its own.
  void collect(const std::string& variable) const {
    if (exists()) os::set_environment_variable(variable, path_ + "/" + variable + "-");
  }

  // By variable.
  std::map<std::string, std::vector<std::string>> contents() const {
    std::map<std::string, std::vector<std::string>> files;
    const std::optional<std::vector<std::string>> names = os::list_folder(path_);
    if (!names) complain(std::string("the temporary folder for the results is gone: ") + os::last_error());
    for (const std::string& name : names.value_or(std::vector<std::string>())) {
      files[name.substr(0, name.find('-'))].push_back(os::read_file(fs::path(path_) / name).value_or(""));
    }
    return files;
  }

  void remove() const {
    if (std::error_code ignored; exists()) fs::remove_all(path_, ignored);
  }

 private:
  std::string path_;
};

// What there is to do once the program has ended.
struct Results {
  bool profile_text = false;
  bool profile_json = false;
  bool coverage = false;
  bool findings = false;
};

bool write_coverage(const std::string& path, const std::vector<std::string>& files) {
  const std::string text = lcov_text(files);
  if (text.empty()) complain("the coverage is empty: no shader had line information (glslang adds it with -g)");
  return write_output("coverage", path, text);
}

// The launcher has to outlive the program here, as the results must be there by the time that its caller goes on.
os::ExitStatus run_and_collect(const Options& options, const Results& wanted) {
  os::Supervisor supervisor;
  const ResultFolder folder;
  if (!folder.exists() && (wanted.coverage || wanted.findings)) return {.code = kOwnFailureCode};
  if (wanted.profile_text || wanted.profile_json) folder.collect("SCORIA_PROFILE");
  if (wanted.coverage) folder.collect("SCORIA_COVERAGE");
  if (wanted.findings) folder.collect("SCORIA_FINDINGS");
  const std::optional<os::ExitStatus> status =
      supervisor.run([&] { return become_program(options.command); }, [&] { folder.remove(); });
  if (!status) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (!folder.exists()) return *status;

  std::map<std::string, std::vector<std::string>> files = folder.contents();
  folder.remove();  // now, as the writes may wait for a reader until this process is killed
  const Shaders shaders = merge_profiles(files["SCORIA_PROFILE"]);
  if (wanted.profile_json) write_output("profile", options.profile_json_file, profile_json(shaders));
  if (wanted.profile_text) os::write_to_standard_error(profile_text(shaders, options.shown_shaders));
  const bool lacks_coverage = wanted.coverage && !write_coverage(options.coverage_file, files["SCORIA_COVERAGE"]);
  if (status->code != 0 || status->signal != 0) return *status;
  return {.code = files.contains("SCORIA_FINDINGS") ? kFindingsCode : lacks_coverage ? kOwnFailureCode : 0};
}

// Throws if the file cannot be read or has a bad line. The program may change its folder, so it gets the whole path.
void pass_on_suppressions(const std::string& path) {
  std::string mistakes;
  const observe::Suppressions read(
      path, [&](const std::string& mistake) { mistakes += (mistakes.empty() ? "" : "\n") + mistake; });
  if (!mistakes.empty()) throw std::runtime_error(mistakes);
  os::set_environment_variable("SCORIA_SUPPRESS", fs::absolute(path));
}

// Emptied now, so that a mistake shows before a long run, and an old file cannot pass for a new one.
bool prepare_output(const std::string& what, const std::string& path) {
  return !path.empty() && (!can_be_written_twice(path) || write_output(what, path, ""));
}

os::ExitStatus run(const Options& options) {
  if (options.help || options.version) {
    std::fputs(options.help ? usage_text() : "scoria-run " SCORIA_VERSION "\n", stdout);
    return {};
  }
  if (options.doctor) return {.code = run_doctor() ? EXIT_SUCCESS : EXIT_FAILURE};
  select_driver();
  for (const auto& [name, value] : options.settings) os::set_environment_variable(name, value);
  if (!options.suppress_file.empty()) pass_on_suppressions(options.suppress_file);
  Results wanted{.profile_text = options.profile, .coverage = !options.coverage_file.empty()};
  if (wanted.coverage && !prepare_output("coverage", options.coverage_file)) return {.code = kOwnFailureCode};
  if (!options.trace_file.empty()) request_trace(options.trace_file);
  wanted.profile_json = prepare_output("profile", options.profile_json_file);
  // The checks may come from the environment too. The driver warns of what is wrong there.
  wanted.findings =
      parse_settings([](const char* name) { return std::getenv(name); }, [](const std::string&) {}).has_findings();
  if (wanted.profile_text || wanted.profile_json || wanted.coverage || wanted.findings)
    return run_and_collect(options, wanted);
  return {.code = become_program(options.command)};
}

}  // namespace
}  // namespace scoria::launcher

int main(int argument_count, char** arguments) {
  namespace launcher = scoria::launcher;
  try {
    scoria::os::exit_with(launcher::run(launcher::parse_options({arguments + 1, arguments + argument_count})));
  } catch (const launcher::UsageError& error) {
    launcher::complain(error.what() + std::string("\nTry 'scoria-run --help'."));
  } catch (const std::exception& error) {
    launcher::complain(error.what());
  }
  return launcher::kOwnFailureCode;
}
