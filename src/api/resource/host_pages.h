#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

#include "platform/os/mapping.h"
#include "platform/os/shared_memory.h"

namespace scoria::api {

// The host memory behind a VkDeviceMemory. The factories throw Error.
class HostPages {
 public:
  static HostPages allocate(size_t size_bytes, bool starts_page = false);
  // Backed by a file, so that it can be exported.
  static HostPages allocate_shareable(size_t size_bytes);
  // Takes ownership of the descriptor only if it succeeds.
  static HostPages import_file(int file, size_t size_bytes);
  // The application's own memory, which it keeps alive.
  static HostPages borrow(void* memory);

  std::byte* data() const { return data_; }
  // A new descriptor, which the caller owns.
  int export_file() const;

 private:
  struct FreeBlock {
    void operator()(std::byte* block) const { std::free(block); }
  };

  HostPages() = default;

  std::byte* data_ = nullptr;
  // At most one of these holds the memory.
  std::unique_ptr<std::byte, FreeBlock> heap_block_;
  os::Mapping mapping_;
  os::SharedMemory shared_;
};

}  // namespace scoria::api
