#include "launcher/driver_selection.h"

#include <cstdlib>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/escape.h"
#include "base/text.h"
#include "platform/os/file.h"
#include "platform/os/folder.h"
#include "platform/os/process.h"

namespace scoria::launcher {
namespace {

namespace fs = std::filesystem;

// The loader's variables that add drivers, or that hide drivers and devices.
constexpr const char* kLoaderSelectors[] = {
    "VK_ADD_DRIVER_FILES",        "VK_LOADER_DRIVERS_SELECT",   "VK_LOADER_DRIVERS_DISABLE", "VK_LOADER_DEVICE_SELECT",
    "VK_LOADER_DEVICE_ID_FILTER", "VK_LOADER_VENDOR_ID_FILTER", "VK_LOADER_DRIVER_ID_FILTER"};

// Relative to this program, so that an installation can be moved.
fs::path find_manifest() {
  const fs::path folder = fs::path(os::program_path()).parent_path();
  const fs::path in_build_tree = (folder / "../../icd/scoria_icd.json").lexically_normal();
  const fs::path installed = (folder / SCORIA_MANIFEST_FROM_BINDIR).lexically_normal();
  for (const fs::path& manifest : {in_build_tree, installed}) {
    if (os::file_status(manifest)) return manifest;
  }
  throw std::runtime_error("cannot find the driver's manifest, " + quoted_text(installed.string()));
}

bool has_colon(std::string_view path) { return path.find(':') != std::string_view::npos; }

// The manifest's text, changed so that it holds wherever it is put.
std::string with_absolute_library_path(const fs::path& manifest) {
  constexpr std::string_view kKey = R"("library_path": ")";
  std::string text = os::read_file(manifest).value_or("");
  const size_t key = text.find(kKey);
  if (key == std::string::npos) throw std::runtime_error("cannot read " + quoted_text(manifest.string()));
  const size_t value = key + kKey.size();
  if (text[value] == '/') return text;
  std::string folder = quoted_text(manifest.parent_path().string());
  folder.back() = '/';
  return text.insert(value, folder, 1);  // without the opening quote
}

// The loader splits its list of manifests at colons, and has no escape for them. The copy stays, as the launcher is
// gone once the program runs; later runs share it.
std::string copy_to_path_without_colon(const fs::path& manifest) {
  const std::string text = with_absolute_library_path(manifest);
  for (const char* parent :
       std::initializer_list<const char*>{std::getenv("XDG_RUNTIME_DIR"), std::getenv("TMPDIR"), "/tmp"}) {
    if (parent == nullptr || parent[0] != '/' || has_colon(parent)) continue;
    const std::string folder = format_text("%s/scoria-run-%u", parent, os::user_id());
    // Whoever can write to the folder chooses the library that the program loads.
    const auto status = os::make_folder(folder) ? os::file_status(folder, os::Links::DoNotFollow) : std::nullopt;
    if (!status || !status->is_folder || !status->is_private) continue;
    std::string copy = format_text("%s/scoria_icd.%zx.json", folder.c_str(), std::hash<std::string>()(text));
    if (os::replace_file(copy, text)) return copy;
  }
  throw std::runtime_error("the loader cannot take the colon in " + quoted_text(manifest.string()) +
                           ", and there is no temporary folder for a copy");
}

}  // namespace

void select_driver() {
  std::string manifest = find_manifest();
  if (has_colon(manifest)) manifest = copy_to_path_without_colon(manifest);
  os::set_environment_variable("VK_DRIVER_FILES", manifest);
  os::set_environment_variable("VK_ICD_FILENAMES", manifest);  // its name in loaders before 1.3.207
  for (const char* name : kLoaderSelectors) os::remove_environment_variable(name);
}

}  // namespace scoria::launcher
