// Files. Here and in the rest of platform/os, a function that returns false or an empty value has left the reason in
// errno. No write raises SIGXFSZ or SIGPIPE, which would end the host's process: it fails instead.

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace scoria::os {

// errno in words.
const char* last_error();

struct FileStatus {
  uint64_t size_bytes = 0;
  int64_t modified_ns = 0;  // since the epoch
  int64_t accessed_ns = 0;
  bool is_regular = false;
  bool is_folder = false;
  bool is_private = false;  // the process's user owns it, and nobody else may write to it
};

enum class Links { Follow, DoNotFollow };

std::optional<FileStatus> file_status(const std::string& path, Links links = Links::Follow);
std::optional<FileStatus> file_status(int descriptor);

struct WriteOptions {
  bool truncate = false;
  bool append = false;
  bool is_private = false;  // only the user can read a new file, and a symbolic link is refused
  bool may_block = false;   // wait for the reader of a named pipe
};

// Owns a file descriptor, which programs that the host starts do not inherit. Empty if opening failed.
class File {
 public:
  File() = default;
  explicit File(int descriptor) : descriptor_(descriptor) {}
  File(File&& other) noexcept : descriptor_(other.release()) {}
  File& operator=(File other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();  // keeps errno

  // Never waits, not even for a named pipe.
  static File open_to_read(const std::string& path, Links links = Links::Follow);
  // Creates the file if it is missing.
  static File open_to_write(const std::string& path, WriteOptions options = {});
  // Makes a new private file, whose name is `path` with a random ending, and leaves that name in `path`.
  static File create_unique(std::string& path);

  explicit operator bool() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  // The caller becomes the owner.
  int release() { return std::exchange(descriptor_, -1); }
  File duplicate() const;

  // Fills the buffer, unless the file ends first. Gives the number of bytes read.
  std::optional<size_t> read(std::span<std::byte> buffer) const;
  // These write all of the bytes, or fail. write_at writes none if they would pass the limit on file size.
  bool write(std::string_view bytes) const noexcept;
  bool write_at(std::string_view bytes, uint64_t offset_bytes) const noexcept;
  bool resize(uint64_t size_bytes) const noexcept;

  // Takes the file's advisory lock until it is closed. False only if someone else holds it.
  bool try_lock() const;

 private:
  int descriptor_ = -1;
};

std::optional<std::string> read_file(const std::string& path);

// Replaces the file with a private one, such that readers see the old content or the new, and never a part.
bool replace_file(const std::string& path, std::string_view bytes);

bool remove_file(const std::string& path);

bool write_to_standard_error(std::string_view text) noexcept;

}  // namespace scoria::os
