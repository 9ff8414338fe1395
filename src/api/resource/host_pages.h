#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <tuple>

#include "platform/os/mapping.h"
#include "platform/os/shared_memory.h"

namespace scoria::api {

// The host memory behind a VkDeviceMemory. The factories throw Error.
class HostPages {
 public:
  static HostPages allocate(size_t size_bytes, bool starts_page = false);
  // See capture_address.h.
  static HostPages allocate_for_capture(size_t size_bytes, uint64_t address);
  // Backed by a file, so that it can be exported.
  static HostPages allocate_shareable(size_t size_bytes);
  // Takes ownership of the descriptor only if it succeeds.
  static HostPages import_file(int file, size_t size_bytes);
  // The application's own memory, which it keeps alive.
  static HostPages borrow(void* memory);

  // For pages that are allocated for capture: keeps their address, and backs them by the other's file.
  void take_file_from(HostPages file, size_t size_bytes);

  std::byte* data() const { return data_; }
  bool is_file() const { return static_cast<bool>(shared_); }
  bool is_borrowed() const { return !heap_block_ && !mapping_ && !shared_; }
  // Keeps the pages from going back to the host's heap.
  void leak_heap_block() { std::ignore = heap_block_.release(); }
  // A new descriptor, which the caller owns.
  int export_file() const;

 private:
  struct FreeBlock {
    void operator()(std::byte* block) const { std::free(block); }
  };

  HostPages() = default;

  std::byte* data_ = nullptr;
  // At most one of these holds the memory, except that the mapping may be an alias of the file.
  std::unique_ptr<std::byte, FreeBlock> heap_block_;
  os::Mapping mapping_;
  os::SharedMemory shared_;
};

}  // namespace scoria::api
