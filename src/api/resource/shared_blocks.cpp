#include "api/resource/shared_blocks.h"

#include <cstring>

#include "api/resource/sparse_range.h"
#include "base/bits.h"
#include "base/error.h"
#include "platform/os/file.h"
#include "platform/os/sparse/remapping.h"

namespace scoria::api {

using runtime::kSparseBlockBytes;

SharedBlocks::SharedBlocks(std::byte* private_data, size_t size_bytes)
    : private_data_(private_data),
      size_bytes_(align_up(size_bytes, os::page_bytes()) + os::page_bytes()),
      is_shared_(size_bytes / kSparseBlockBytes, private_data == nullptr) {
  os::MappingReservation mappings;
  reserve_mappings(mappings, 1);
  pages_ = os::Mapping::shared_zeros(size_bytes_);
  if (!pages_) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot share %zu bytes: %s", size_bytes, os::last_error());
}

// Memory may be freed while it is still bound, and the resource's mappings would keep all of it.
SharedBlocks::~SharedBlocks() { os::discard_shared_pages(data(), size_bytes_); }

bool SharedBlocks::is_shared(size_t offset_bytes, size_t size_bytes) const {
  const size_t end = (offset_bytes + size_bytes) / kSparseBlockBytes;
  for (size_t block = offset_bytes / kSparseBlockBytes; block < end; ++block) {
    if (!is_shared_[block]) return false;
  }
  return true;
}

void SharedBlocks::share(size_t offset_bytes, size_t size_bytes) {
  for (size_t start = offset_bytes; start < offset_bytes + size_bytes; start += kSparseBlockBytes) {
    if (is_shared_[start / kSparseBlockBytes]) continue;
    std::memcpy(data() + start, private_data_ + start, kSparseBlockBytes);
    if (!os::alias_pages(data() + start, private_data_ + start, kSparseBlockBytes)) {
      fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "vkQueueBindSparse cannot share memory: %s", os::last_error());
    }
    is_shared_[start / kSparseBlockBytes] = true;
  }
}

bool SharedBlocks::make_private_again() {
  return private_data_ == nullptr || os::replace_with_zeros(private_data_, is_shared_.size() * kSparseBlockBytes);
}

}  // namespace scoria::api
