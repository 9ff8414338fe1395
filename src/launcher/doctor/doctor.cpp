#include "launcher/doctor/doctor.h"

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <stdexcept>
#include <string>

#include "base/settings.h"
#include "base/text.h"
#include "launcher/doctor/loader.h"
#include "launcher/doctor/probe.h"
#include "launcher/driver_selection.h"
#include "platform/os/library.h"
#include "platform/os/process.h"
#include "platform/os/program.h"

namespace scoria::launcher {
namespace {

constexpr const char* kCompiler = "libscoria_jit.so";

void print_row(const char* subject, const std::string& text) {
  std::printf("%-20s%s\n", subject, text.c_str());
  std::fflush(stdout);
}

std::string version_text(uint32_t version) {
  return format_text("Vulkan %u.%u.%u", VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version),
                     VK_API_VERSION_PATCH(version));
}

// Loaders and drivers read their settings once, and a bad one may crash, so each step has a process of its own.
class Steps {
 public:
  // `step` gives the text of its row, if it has one, or throws what went wrong.
  bool run(const char* subject, const std::function<std::string()>& step, const std::string& remedy) {
    const std::optional<os::ExitStatus> status = supervisor_.run(
        [&] {
          try {
            if (const std::string text = step(); !text.empty()) print_row(subject, text);
            return EXIT_SUCCESS;
          } catch (const std::exception& error) {
            print_row(subject, std::string("FAILED: ") + error.what());
            return EXIT_FAILURE;
          }
        },
        [] {});
    if (!status) throw std::runtime_error("cannot start a process");
    if (status->signal != 0) print_row(subject, format_text("FAILED: ended by signal %d", status->signal));
    const bool is_well = status->signal == 0 && status->code == EXIT_SUCCESS;
    if (!is_well) print_row("", remedy);
    return is_well;
  }

 private:
  os::Supervisor supervisor_;
};

std::string describe_loader() {
  const Loader loader;
  const char* const note =
      VK_API_VERSION_MINOR(loader.version()) < 4 ? "; programs need a 1.4 loader to use Vulkan 1.4" : "";
  return loader.path() + ", " + version_text(loader.version()) + note;
}

std::string describe_usual_devices() {
  Loader loader;
  std::string names;
  for (VkPhysicalDevice device : loader.find_devices()) {
    names += (names.empty() ? "" : "; ") + std::string(loader.properties(device).deviceName);
  }
  return names.empty() ? "no device" : names;
}

VkPhysicalDevice find_scoria(Loader& loader) {
  select_driver();
  const std::vector<VkPhysicalDevice> devices = loader.find_devices();
  if (devices.empty()) throw std::runtime_error(std::string("no device from ") + std::getenv("VK_ICD_FILENAMES"));
  return devices.front();
}

std::string describe_scoria() {
  os::set_environment_variable("VK_LOADER_DEBUG", "error");
  Loader loader;
  const VkPhysicalDeviceProperties properties = loader.properties(find_scoria(loader));
  return std::string(properties.deviceName) + ", " + version_text(properties.apiVersion) + ", from " +
         std::getenv("VK_ICD_FILENAMES");
}

// Gives whether that took the compiler: cached code runs without it.
bool run_on_llvm() {
  os::set_environment_variable("SCORIA_TIER", "llvm");
  Loader loader;
  run_probe_shader(loader, find_scoria(loader));
  if (!loader.complaints().empty()) throw std::runtime_error(loader.complaints().front());
  return os::has_loaded(kCompiler);
}

std::string describe_compiler(const Settings& given) {
  os::set_environment_variable("SCORIA_CACHE", "off");
  os::set_environment_variable("SCORIA_LOG", "error");
  if (!run_on_llvm()) throw std::runtime_error(std::string(kCompiler) + " was not loaded");
  const bool is_left_out = given.tier == Tier::Interp || given.tier == Tier::Quick;
  return is_left_out ? "works, but SCORIA_TIER leaves it out" : "works";
}

bool examine_cache(Steps& steps, const std::string& folder) {
  if (folder.empty()) {
    print_row("Shader cache", "off; to have one, set SCORIA_CACHE to a folder");
    return true;
  }
  const std::string remedy = "Set SCORIA_CACHE to a folder that this user can write to, on a disk with room.";
  const auto fill = [] {
    run_on_llvm();
    return std::string();
  };
  const auto read_back = [&] {
    if (run_on_llvm()) throw std::runtime_error("code does not come back from " + folder);
    return "works, in " + folder;
  };
  return steps.run("Shader cache", fill, remedy) && steps.run("Shader cache", read_back, remedy);
}

}  // namespace

bool run_doctor() {
  const Settings given = parse_settings([](const char* name) { return std::getenv(name); },
                                        [](const std::string& mistake) { print_row("Settings", mistake); });
  Steps steps;
  if (!steps.run("Loader", describe_loader,
                 "Install a Vulkan loader: libvulkan1 on Debian and Ubuntu, vulkan-loader on Fedora.")) {
    return false;
  }
  // Another driver's trouble is none of Scoria's.
  steps.run("Without scoria-run", describe_usual_devices, "Use scoria-run, which hides the other drivers.");
  return steps.run("With scoria-run", describe_scoria,
                   "See any message above. Move an installation as a whole; ldd on libvulkan_scoria.so names missing "
                   "libraries.") &&
         steps.run(
             "JIT", [&] { return describe_compiler(given); },
             "Shaders are slower without it. Keep libscoria_jit.so beside the driver; ldd on it names missing "
             "libraries.") &&
         examine_cache(steps, given.cache_folder);
}

}  // namespace scoria::launcher
