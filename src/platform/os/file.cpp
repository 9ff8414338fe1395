#include "platform/os/file.h"

#include <dlfcn.h>
#include <sys/resource.h>
#include <unistd.h>
#include <climits>
#include <cstdlib>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

namespace scoria::os {

std::optional<std::string> read_file(const std::string& path) {
  const auto close_file = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close_file)> file(std::fopen(path.c_str(), "rbe"));
  if (file == nullptr) return std::nullopt;
  std::string content;
  std::array<char, 4096> piece;
  while (const size_t size_bytes = std::fread(piece.data(), 1, piece.size(), file.get())) {
    content.append(piece.data(), size_bytes);
  }
  if (std::ferror(file.get()) != 0) return std::nullopt;
  return content;
}

std::string path_beside_driver(const char* name) {
  Dl_info info{};
  char own_path[PATH_MAX] = {};
  if (dladdr(reinterpret_cast<void*>(&path_beside_driver), &info) == 0 || realpath(info.dli_fname, own_path) == nullptr)
    return name;
  std::string path = own_path;
  return path.replace(path.rfind('/') + 1, std::string::npos, name);
}

bool write_at(int file, std::string_view bytes, uint64_t offset_bytes) noexcept {
  rlimit file_size{};
  if (getrlimit(RLIMIT_FSIZE, &file_size) == 0 && offset_bytes + bytes.size() > file_size.rlim_cur) {
    errno = EFBIG;
    return false;
  }
  while (!bytes.empty()) {
    const ssize_t written = pwrite(file, bytes.data(), bytes.size(), static_cast<off_t>(offset_bytes));
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) return false;
    bytes.remove_prefix(static_cast<size_t>(written));
    offset_bytes += static_cast<uint64_t>(written);
  }
  return true;
}

}  // namespace scoria::os
