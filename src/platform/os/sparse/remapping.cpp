#include "platform/os/sparse/remapping.h"

#include <sys/mman.h>

namespace scoria::os {
namespace {

bool map_zeros_over(std::byte* target, size_t size_bytes, int flags) {
  flags |= MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
  return mmap(target, size_bytes, PROT_READ | PROT_WRITE, flags, -1, 0) != MAP_FAILED;
}

}  // namespace

// An old size of zero makes mremap copy a shared mapping instead of moving it.
bool alias_pages(std::byte* source, std::byte* target, size_t size_bytes) {
  return mremap(source, 0, size_bytes, MREMAP_MAYMOVE | MREMAP_FIXED, target) != MAP_FAILED;
}

bool replace_with_zeros(std::byte* target, size_t size_bytes) { return map_zeros_over(target, size_bytes, 0); }

bool replace_with_lazy_zeros(std::byte* target, size_t size_bytes) {
  if (!map_zeros_over(target, size_bytes, MAP_NORESERVE)) return false;
  madvise(target, size_bytes, MADV_NOHUGEPAGE);
  return true;
}

void discard_private_pages(std::byte* first, size_t size_bytes) { madvise(first, size_bytes, MADV_DONTNEED); }

void discard_shared_pages(std::byte* first, size_t size_bytes) { madvise(first, size_bytes, MADV_REMOVE); }

}  // namespace scoria::os
