#include "platform/os/file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "platform/os/clock.h"
#include "platform/os/signal_mask.h"

namespace scoria::os {
namespace {

int64_t to_ns(const timespec& time) {
  // Unsigned, as a file can claim any time at all.
  return static_cast<int64_t>(static_cast<uint64_t>(time.tv_sec) * kNsPerSecond + static_cast<uint64_t>(time.tv_nsec));
}

FileStatus describe(const struct stat& status) {
  return {.size_bytes = static_cast<uint64_t>(status.st_size),
          .modified_ns = to_ns(status.st_mtim),
          .accessed_ns = to_ns(status.st_atim),
          .is_regular = S_ISREG(status.st_mode),
          .is_folder = S_ISDIR(status.st_mode),
          .is_private = status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0};
}

// `ulimit -f` holds for files in memory too.
bool fits_size_limit(uint64_t size_bytes) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || size_bytes <= limit.rlim_cur) return true;
  errno = EFBIG;
  return false;
}

// Calls write_some(bytes) with what is left, until that is nothing.
template <typename WriteSome>
bool write_all(std::string_view bytes, WriteSome write_some) {
  while (!bytes.empty()) {
    const ssize_t written = write_some(bytes);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) return false;
    bytes.remove_prefix(static_cast<size_t>(written));
  }
  return true;
}

bool write_without_signal(int descriptor, std::string_view bytes) {
  const auto write_some = [&](std::string_view rest) { return ::write(descriptor, rest.data(), rest.size()); };
  return without_write_signals([&] { return write_all(bytes, write_some); });
}

}  // namespace

const char* last_error() { return std::strerror(errno); }

std::optional<FileStatus> file_status(const std::string& path, Links links) {
  struct stat status{};
  if (fstatat(AT_FDCWD, path.c_str(), &status, links == Links::Follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0) return {};
  return describe(status);
}

std::optional<FileStatus> file_status(int descriptor) {
  struct stat status{};
  if (fstat(descriptor, &status) != 0) return {};
  return describe(status);
}

File::~File() {
  if (descriptor_ < 0) return;
  const int error = errno;
  close(descriptor_);
  errno = error;
}

File File::open_to_read(const std::string& path, Links links) {
  return File(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | (links == Links::Follow ? 0 : O_NOFOLLOW)));
}

File File::open_to_write(const std::string& path, WriteOptions options) {
  const int flags = (options.truncate ? O_TRUNC : 0) | (options.append ? O_APPEND : 0) |
                    (options.is_private ? O_NOFOLLOW : 0) | (options.may_block ? 0 : O_NONBLOCK);
  return File(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | flags, options.is_private ? 0600 : 0666));
}

File File::create_unique(std::string& path) {
  path += "XXXXXX";
  return File(mkostemp(path.data(), O_CLOEXEC));
}

File File::duplicate() const { return File(fcntl(descriptor_, F_DUPFD_CLOEXEC, 0)); }

std::optional<size_t> File::read(std::span<std::byte> buffer) const {
  size_t filled_bytes = 0;
  while (filled_bytes < buffer.size()) {
    const ssize_t count = ::read(descriptor_, buffer.data() + filled_bytes, buffer.size() - filled_bytes);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return {};
    if (count == 0) break;
    filled_bytes += static_cast<size_t>(count);
  }
  return filled_bytes;
}

bool File::write(std::string_view bytes) const noexcept { return write_without_signal(descriptor_, bytes); }

bool File::write_at(std::string_view bytes, uint64_t offset_bytes) const noexcept {
  const uint64_t end_bytes = offset_bytes + bytes.size();
  return fits_size_limit(end_bytes) && write_all(bytes, [&](std::string_view rest) {
           return pwrite(descriptor_, rest.data(), rest.size(), static_cast<off_t>(end_bytes - rest.size()));
         });
}

bool File::resize(uint64_t size_bytes) const noexcept {
  return fits_size_limit(size_bytes) && ftruncate(descriptor_, static_cast<off_t>(size_bytes)) == 0;
}

bool File::try_lock() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

// In pieces, as the files of /proc and /sys do not tell their size.
std::optional<std::string> read_file(const std::string& path) {
  const File file = File::open_to_read(path);
  if (!file) return {};
  std::string content;
  std::array<char, 4096> piece;
  for (;;) {
    const std::optional<size_t> size_bytes = file.read(std::as_writable_bytes(std::span(piece)));
    if (!size_bytes) return {};
    content.append(piece.data(), *size_bytes);
    if (*size_bytes < piece.size()) return content;
  }
}

bool replace_file(const std::string& path, std::string_view bytes) {
  std::string temporary = path + ".";
  const File file = File::create_unique(temporary);
  if (!file) return false;
  if (file.write_at(bytes, 0) && std::rename(temporary.c_str(), path.c_str()) == 0) return true;
  const int error = errno;
  remove_file(temporary);
  errno = error;
  return false;
}

bool remove_file(const std::string& path) { return unlink(path.c_str()) == 0; }

bool write_to_standard_error(std::string_view text) noexcept { return write_without_signal(STDERR_FILENO, text); }

}  // namespace scoria::os
