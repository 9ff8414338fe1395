#include "compiler/routine/disk_cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <string_view>

#include "base/log.h"
#include "base/text.h"
#include "compiler/routine/code_record.h"
#include "platform/os/file.h"

namespace scoria::routine {
namespace {

constexpr size_t kKeyDigits = 32;
constexpr std::string_view kSuffix = ".code";

class File {
 public:
  explicit File(int descriptor) : descriptor_(descriptor) {}
  ~File() {
    if (descriptor_ >= 0) close(descriptor_);
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

bool make_folders(const std::string& path) {
  if (mkdir(path.c_str(), S_IRWXU) == 0 || errno == EEXIST) return true;
  const size_t slash = path.rfind('/');
  if (errno != ENOENT || slash == 0 || slash == std::string::npos || !make_folders(path.substr(0, slash))) return false;
  return mkdir(path.c_str(), S_IRWXU) == 0 || errno == EEXIST;
}

// An entry, or the temporary file of a writer that may have died. Nothing else is ever removed.
bool is_ours(std::string_view name) {
  return name.find_first_not_of("0123456789abcdef") == kKeyDigits && name.substr(kKeyDigits).starts_with(kSuffix);
}

void trim(const std::string& subfolder, uint64_t most_bytes) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(subfolder.c_str()), closedir);
  if (!listing) return;
  struct Entry {
    std::pair<time_t, long> last_used;
    uint64_t size_bytes;
    std::string name;
  };
  std::vector<Entry> entries;
  uint64_t total_bytes = 0;
  while (const dirent* item = readdir(listing.get())) {
    struct stat status{};
    if (!is_ours(item->d_name) || fstatat(dirfd(listing.get()), item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
      continue;
    const auto last_used = std::max(std::pair(status.st_atim.tv_sec, status.st_atim.tv_nsec),
                                    std::pair(status.st_mtim.tv_sec, status.st_mtim.tv_nsec));
    entries.push_back({last_used, static_cast<uint64_t>(status.st_size), item->d_name});
    total_bytes += status.st_size;
  }
  std::ranges::sort(entries, {}, &Entry::last_used);
  for (const Entry& entry : entries) {
    if (total_bytes <= most_bytes) break;
    unlinkat(dirfd(listing.get()), entry.name.c_str(), 0);
    total_bytes -= entry.size_bytes;
  }
}

// Readers see the whole file or none. A crash can still leave it short, which the checksum catches.
bool write_atomically(const std::string& path, std::string_view bytes) {
  std::string temporary = path + ".XXXXXX";
  const File file(mkostemp(temporary.data(), O_CLOEXEC));
  if (file.descriptor() < 0) return false;
  if (os::write_at(file.descriptor(), bytes, 0) && std::rename(temporary.c_str(), path.c_str()) == 0) return true;
  const int reason = errno;
  unlink(temporary.c_str());
  errno = reason;
  return false;
}

}  // namespace

std::string DiskCache::subfolder_of(Hash128 key) const {
  return format_text("%s/%02lx", folder_.c_str(), key.low % kSubfolderCount);
}

std::string DiskCache::path_of(Hash128 key) const {
  return format_text("%s/%016lx%016lx", subfolder_of(key).c_str(), key.high, key.low).append(kSuffix);
}

std::vector<std::byte> DiskCache::find(Hash128 key) const {
  if (folder_.empty()) return {};
  const File file(open(path_of(key).c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
  struct stat status{};
  if (file.descriptor() < 0 || fstat(file.descriptor(), &status) != 0) return {};
  const bool is_private = status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
  if (!S_ISREG(status.st_mode) || !is_private || static_cast<uint64_t>(status.st_size) > subfolder_bytes_) return {};
  std::vector<std::byte> bytes(status.st_size);
  if (read(file.descriptor(), bytes.data(), bytes.size()) != status.st_size) return {};
  const std::optional<CodeRecord> record = CodeRecord::read(bytes);
  if (!record || record->key != key) return {};
  return {record->code.begin(), record->code.end()};
}

void DiskCache::add(Hash128 key, std::span<const std::byte> code) const {
  const CodeRecord record{key, code};
  if (folder_.empty() || record.size_bytes() > subfolder_bytes_) return;
  std::string bytes(record.size_bytes(), 0);
  record.write(std::as_writable_bytes(std::span(bytes)));
  const std::string subfolder = subfolder_of(key);
  trim(subfolder, subfolder_bytes_ - bytes.size());
  if (!make_folders(subfolder) || !write_atomically(path_of(key), bytes)) {
    log(LogLevel::Info, "cannot cache machine code in %s: %s", folder_.c_str(), std::strerror(errno));
  }
}

}  // namespace scoria::routine
