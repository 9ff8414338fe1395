// scoria-run: runs any Vulkan program on Scoria, and traces or profiles it.

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "base/escape.h"
#include "launcher/options.h"
#include "launcher/process.h"
#include "launcher/profile_report.h"
#include "platform/os/file.h"

namespace scoria::launcher {
namespace {

namespace fs = std::filesystem;

constexpr int kOwnFailureStatus = 125;

void set_variable(const std::string& name, const std::string& value) { setenv(name.c_str(), value.c_str(), 1); }

// Relative to this program, so that an installation can be moved.
fs::path find_manifest() {
  const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
  const fs::path in_build_tree = (folder / "../../icd/scoria_icd.json").lexically_normal();
  const fs::path installed = (folder / SCORIA_MANIFEST_FROM_BINDIR).lexically_normal();
  for (const fs::path& manifest : {in_build_tree, installed}) {
    if (std::error_code ignored; fs::exists(manifest, ignored)) return manifest;
  }
  throw std::runtime_error("cannot find the driver's manifest, " + quoted_text(installed.string()));
}

void select_driver() {
  const fs::path manifest = find_manifest();
  set_variable("VK_DRIVER_FILES", manifest);
  set_variable("VK_ICD_FILENAMES", manifest);
  for (const char* name : {"VK_ADD_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"}) {
    unsetenv(name);
  }
}

// Says why if it fails.
bool write_output(const char* what, const std::string& path, const std::string& content) {
  std::FILE* file = std::fopen(path.c_str(), "we");
  if (file != nullptr) {
    const bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size();
    if (std::fclose(file) == 0 && written) return true;
  }
  const char* reason = std::strerror(errno);
  complain(std::string("cannot write the ") + what + " to " + quoted_text(path) + ": " + reason);
  return false;
}

// Anything but a plain file might not bear being written twice.
bool is_plain_file_or_missing(const std::string& path) {
  std::error_code ignored;
  return !fs::is_other(path, ignored);
}

void request_trace(const std::string& path) {
  unsetenv("SCORIA_TRACE");
  // An empty trace replaces an old one even if the program never makes a device.
  const bool can_start = path.find("%p") == std::string::npos && is_plain_file_or_missing(path);
  if (can_start && !write_output("trace", path, "{\"traceEvents\":[]}\n")) return;
  set_variable("SCORIA_TRACE", fs::absolute(path));
}

// Where each device of the program, and of those it starts, leaves its counts.
class ProfileFolder {
 public:
  ProfileFolder() {
    const char* base = std::getenv("TMPDIR");
    for (const char* parent : {base != nullptr && *base != '\0' ? base : "/tmp", "/tmp", "."}) {
      path_ = fs::absolute(parent) / "scoria-profile-XXXXXX";
      if (mkdtemp(path_.data()) != nullptr) return;
    }
    complain(std::string("cannot make a temporary folder for the profile: ") + std::strerror(errno));
    path_.clear();
  }
  ~ProfileFolder() {
    if (std::error_code ignored; exists()) fs::remove_all(path_, ignored);
  }
  ProfileFolder(const ProfileFolder&) = delete;
  ProfileFolder& operator=(const ProfileFolder&) = delete;

  bool exists() const { return !path_.empty(); }
  std::string file_prefix() const { return path_ + "/device-"; }

  std::vector<std::string> contents() const {
    std::vector<std::string> files;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(path_, error)) {
      files.push_back(os::read_file(entry.path()).value_or(""));
    }
    if (error) complain("the profile's temporary folder is gone: " + error.message());
    return files;
  }

 private:
  std::string path_;
};

// Returns the program's wait status.
int run_with_profile(const Options& options) {
  // Emptied now, so that a mistake shows before a long run, and an old profile cannot pass for a new one.
  const std::string& json_file = options.profile_json_file;
  const bool wants_json =
      !json_file.empty() && (!is_plain_file_or_missing(json_file) || write_output("profile", json_file, ""));
  if (!wants_json && !options.profile) become_program(options.command);
  const ProfileFolder folder;
  if (!folder.exists()) become_program(options.command);

  set_variable("SCORIA_PROFILE", folder.file_prefix());
  const int status = run_program(options.command);
  const Shaders shaders = merge_profiles(folder.contents());
  if (wants_json) write_output("profile", json_file, profile_json(shaders));
  if (options.profile) std::fputs(profile_text(shaders, options.shown_shaders).c_str(), stderr);
  return status;
}

void run(const Options& options) {
  if (options.help || options.version) {
    std::fputs(options.help ? usage_text() : "scoria-run " SCORIA_VERSION "\n", stdout);
    return;
  }
  select_driver();
  for (const auto& [name, value] : options.settings) set_variable(name, value);
  if (!options.trace_file.empty()) request_trace(options.trace_file);
  end_like_program(run_with_profile(options));
}

}  // namespace
}  // namespace scoria::launcher

int main(int argument_count, char** arguments) {
  namespace launcher = scoria::launcher;
  try {
    launcher::run(launcher::parse_options({arguments + 1, arguments + argument_count}));
    return 0;
  } catch (const launcher::UsageError& error) {
    launcher::complain(error.what() + std::string("\nTry 'scoria-run --help'."));
  } catch (const std::exception& error) {
    launcher::complain(error.what());
  }
  return launcher::kOwnFailureStatus;
}
