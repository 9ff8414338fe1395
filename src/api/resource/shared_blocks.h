#pragma once

#include <cstddef>
#include <vector>

#include "platform/os/mapping.h"

namespace scoria::api {

// Only shared memory can be mapped at a second address, as sparse binding needs, but it is slower to touch than private
// memory and gets no huge pages. So an allocation starts private, and gets one of these when it is first bound
// sparsely. It needs no file descriptor, and does not count as a file. Not thread-safe.
class SharedBlocks {
 public:
  // `private_data` is the allocation, if its address or contents must be kept. Otherwise it is null, and data() takes
  // its place. Throws Error.
  SharedBlocks(std::byte* private_data, size_t size_bytes);
  ~SharedBlocks();
  SharedBlocks(const SharedBlocks&) = delete;
  SharedBlocks& operator=(const SharedBlocks&) = delete;

  // The whole allocation, and padding for vector loads. Only the blocks that are shared hold its contents.
  std::byte* data() const { return pages_.data(); }

  // These take whole sparse blocks.
  bool is_shared(size_t offset_bytes, size_t size_bytes) const;
  // Copies those that are still private, and maps the copy in their place. Throws Error.
  void share(size_t offset_bytes, size_t size_bytes);

  // Before the allocation is freed, as it may be part of the host's heap. False if it must be leaked instead.
  bool make_private_again();

 private:
  std::byte* private_data_;
  size_t size_bytes_;
  os::Mapping pages_;
  std::vector<bool> is_shared_;  // for each whole block
};

}  // namespace scoria::api
