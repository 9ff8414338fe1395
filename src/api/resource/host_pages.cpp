#include "api/resource/host_pages.h"

#include <cstring>

#include "api/resource/capture_address.h"
#include "api/resource/memory.h"
#include "base/bits.h"
#include "base/error.h"
#include "platform/os/sparse/remapping.h"
#include "runtime/residency.h"

namespace scoria::api {
namespace {

// Vector loads may read this far past the end of a resource.
constexpr size_t kPaddingBytes = kMemoryAlignmentBytes;
// Less comes from the heap: a mapping costs system calls, and a process may have only about 65,000 of them.
constexpr size_t kSmallestMappingBytes = size_t{128} << 10;

}  // namespace

HostPages HostPages::allocate(size_t size_bytes, bool starts_page) {
  starts_page |= size_bytes >= runtime::kSparseBlockBytes;  // sparse binding takes whole pages
  const size_t alignment_bytes = starts_page ? os::page_bytes() : kStructureAlignmentBytes;
  const size_t padded_bytes = align_up(size_bytes + kPaddingBytes, alignment_bytes);
  HostPages pages;
  if (size_bytes < kSmallestMappingBytes) {
    pages.heap_block_.reset(static_cast<std::byte*>(std::aligned_alloc(alignment_bytes, padded_bytes)));
    pages.data_ = pages.heap_block_.get();
    if (pages.data_ != nullptr) std::memset(pages.data_, 0, padded_bytes);
  } else {
    // Huge pages save most page faults and TLB misses of streaming through a large buffer or image.
    const bool is_huge = size_bytes >= os::kHugePageBytes;
    pages.mapping_ = is_huge ? os::Mapping::huge_zeros(padded_bytes) : os::Mapping::zeros(padded_bytes);
    pages.data_ = pages.mapping_.data();
  }
  if (pages.data_ == nullptr) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system has no room for %zu bytes", size_bytes);
  return pages;
}

HostPages HostPages::allocate_for_capture(size_t size_bytes, uint64_t address) {
  const bool is_huge = size_bytes >= os::kHugePageBytes;
  HostPages pages;
  pages.mapping_ = map_for_capture(address, size_bytes + kPaddingBytes,
                                   is_huge && address == 0 ? os::kHugePageBytes : os::page_bytes());
  if (is_huge) pages.mapping_.prefer_huge_pages();
  pages.data_ = pages.mapping_.data();
  return pages;
}

HostPages HostPages::allocate_shareable(size_t size_bytes) {
  HostPages pages;
  pages.shared_ = os::SharedMemory::create("scoria-memory", size_bytes, kPaddingBytes);
  if (!pages.shared_) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate %zu bytes for export: %s", size_bytes,
         os::shared_memory_error());
  }
  pages.data_ = pages.shared_.data();
  return pages;
}

HostPages HostPages::import_file(int file, size_t size_bytes) {
  HostPages pages;
  pages.shared_ = os::SharedMemory::import(file, size_bytes, kPaddingBytes);
  if (!pages.shared_) {
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor %d is not %zu bytes of memory", file, size_bytes);
  }
  pages.data_ = pages.shared_.data();
  return pages;
}

HostPages HostPages::borrow(void* memory) {
  HostPages pages;
  pages.data_ = static_cast<std::byte*>(memory);
  return pages;
}

void HostPages::take_file_from(HostPages file, size_t size_bytes) {
  if (!os::alias_pages(file.data_, data_, align_up(size_bytes, os::page_bytes()))) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot map %zu bytes at their capture address: %s", size_bytes,
         os::last_error());
  }
  shared_ = std::move(file.shared_);
}

int HostPages::export_file() const {
  if (!shared_) fail_invalid("the memory was not allocated for export");
  os::File copy = shared_.file().duplicate();
  if (!copy) fail(VK_ERROR_TOO_MANY_OBJECTS, "cannot make a file descriptor: %s", os::last_error());
  return copy.release();
}

}  // namespace scoria::api
