// scoria-run: runs any Vulkan program on Scoria, and traces or profiles it.

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "base/escape.h"
#include "launcher/driver_selection.h"
#include "launcher/options.h"
#include "launcher/profile_report.h"
#include "platform/os/file.h"
#include "platform/os/folder.h"
#include "platform/os/process.h"
#include "platform/os/program.h"

namespace scoria::launcher {
namespace {

namespace fs = std::filesystem;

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

// Where each device of the program, and of those it starts, leaves its counts.
class ProfileFolder {
 public:
  ProfileFolder() {
    const char* base = std::getenv("TMPDIR");
    for (const char* parent : {base != nullptr && *base != '\0' ? base : "/tmp", "/tmp", "."}) {
      path_ = fs::absolute(parent) / "scoria-profile-";
      if (os::make_unique_folder(path_)) return;
    }
    complain(std::string("cannot make a temporary folder for the profile: ") + os::last_error());
    path_.clear();
  }
  ~ProfileFolder() { remove(); }
  ProfileFolder(const ProfileFolder&) = delete;
  ProfileFolder& operator=(const ProfileFolder&) = delete;

  bool exists() const { return !path_.empty(); }
  std::string file_prefix() const { return path_ + "/device-"; }

  std::vector<std::string> contents() const {
    std::optional<std::vector<std::string>> files = os::list_folder(path_);
    if (!files) {
      complain(std::string("the profile's temporary folder is gone: ") + os::last_error());
      return {};
    }
    for (std::string& file : *files) file = os::read_file(fs::path(path_) / file).value_or("");
    return *files;
  }

  void remove() const {
    if (std::error_code ignored; exists()) fs::remove_all(path_, ignored);
  }

 private:
  std::string path_;
};

// The launcher has to outlive the program here, as the profile must be written by the time that its caller goes on.
os::ExitStatus run_with_profile(const Options& options, bool wants_json) {
  os::Supervisor supervisor;
  const ProfileFolder folder;
  if (folder.exists()) os::set_environment_variable("SCORIA_PROFILE", folder.file_prefix());
  const std::optional<os::ExitStatus> status =
      supervisor.run([&] { return become_program(options.command); }, [&] { folder.remove(); });
  if (!status) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (!folder.exists()) return *status;

  const Shaders shaders = merge_profiles(folder.contents());
  folder.remove();  // now, as the writes may wait for a reader until this process is killed
  if (wants_json) write_output("profile", options.profile_json_file, profile_json(shaders));
  if (options.profile) os::write_to_standard_error(profile_text(shaders, options.shown_shaders));
  return *status;
}

os::ExitStatus run(const Options& options) {
  if (options.help || options.version) {
    std::fputs(options.help ? usage_text() : "scoria-run " SCORIA_VERSION "\n", stdout);
    return {};
  }
  select_driver();
  for (const auto& [name, value] : options.settings) os::set_environment_variable(name, value);
  if (!options.trace_file.empty()) request_trace(options.trace_file);

  // Emptied now, so that a mistake shows before a long run, and an old profile cannot pass for a new one.
  const std::string& json_file = options.profile_json_file;
  const bool wants_json =
      !json_file.empty() && (!can_be_written_twice(json_file) || write_output("profile", json_file, ""));
  if (wants_json || options.profile) return run_with_profile(options, wants_json);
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
