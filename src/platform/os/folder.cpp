#include "platform/os/folder.h"

#include <dirent.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>
#include <memory>
#include <string_view>

namespace scoria::os {

bool make_folder(const std::string& path) { return mkdir(path.c_str(), S_IRWXU) == 0 || errno == EEXIST; }

bool make_folders(const std::string& path) {
  if (make_folder(path)) return true;
  const size_t slash = path.rfind('/');
  if (errno != ENOENT || slash == 0 || slash == std::string::npos) return false;
  return make_folders(path.substr(0, slash)) && make_folder(path);
}

bool make_unique_folder(std::string& path) {
  path += "XXXXXX";
  return mkdtemp(path.data()) != nullptr;
}

std::optional<std::vector<std::string>> list_folder(const std::string& path) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(path.c_str()), closedir);
  if (listing == nullptr) return {};
  std::vector<std::string> names;
  while (const dirent* entry = readdir(listing.get())) {
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  return names;
}

}  // namespace scoria::os
