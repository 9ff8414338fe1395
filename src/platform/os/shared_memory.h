#pragma once

#include <cstddef>
#include <utility>

#include "platform/os/file.h"
#include "platform/os/mapping.h"

namespace scoria::os {

// Memory that another process can map, through a file descriptor. Empty, with errno set, if it could not be had. The
// padding is as for Mapping::of_file.
class SharedMemory {
 public:
  SharedMemory() = default;

  // Zeros, in a sealed file. The name only shows in /proc. Fails with EFBIG past the limit on file size.
  static SharedMemory create(const char* name, size_t size_bytes, size_t padding_bytes = 0);
  // Maps the start of a file, if the file is that long. Takes ownership of the descriptor only if it succeeds.
  static SharedMemory import(int descriptor, size_t size_bytes, size_t padding_bytes = 0);
  // Whether no holder of the file can change its size. Cutting it short would crash those who have it mapped.
  static bool is_sealed(int descriptor);

  explicit operator bool() const { return static_cast<bool>(mapping_); }
  std::byte* data() const { return mapping_.data(); }
  const File& file() const { return file_; }

 private:
  SharedMemory(File file, Mapping mapping) : file_(std::move(file)), mapping_(std::move(mapping)) {}

  File file_;
  Mapping mapping_;
};

// Why SharedMemory::create has just failed, in words for the user.
const char* shared_memory_error();

}  // namespace scoria::os
