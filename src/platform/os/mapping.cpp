#include "platform/os/mapping.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>

#include "base/bits.h"

namespace scoria::os {

size_t page_bytes() { return static_cast<size_t>(sysconf(_SC_PAGESIZE)); }

Mapping::~Mapping() {
  if (data_ == nullptr) return;
  const int error = errno;
  munmap(data_, size_bytes_);
  errno = error;
}

Mapping Mapping::zeros(size_t size_bytes) {
  void* pages = mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return {};
  return {static_cast<std::byte*>(pages), align_up(size_bytes, page_bytes())};
}

// mmap takes no alignment, so this maps a huge page too many and gives back both ends.
Mapping Mapping::huge_zeros(size_t size_bytes) {
  Mapping mapping = zeros(size_bytes + kHugePageBytes);
  if (!mapping) return mapping;
  const auto address = reinterpret_cast<uintptr_t>(mapping.data_);
  const size_t skipped_bytes = align_up(address, kHugePageBytes) - address;
  if (skipped_bytes != 0) munmap(mapping.data_, skipped_bytes);
  mapping.data_ += skipped_bytes;
  mapping.size_bytes_ -= kHugePageBytes;
  munmap(mapping.data_ + mapping.size_bytes_, kHugePageBytes - skipped_bytes);
  madvise(mapping.data_, mapping.size_bytes_, MADV_HUGEPAGE);
  return mapping;
}

// The file is mapped over private pages, so that it need not hold the padding.
Mapping Mapping::of_file(int descriptor, size_t size_bytes, size_t padding_bytes) {
  Mapping mapping = zeros(size_bytes + padding_bytes);
  if (!mapping) return mapping;
  if (mmap(mapping.data_, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, descriptor, 0) == MAP_FAILED) {
    return {};
  }
  return mapping;
}

bool Mapping::make_executable() const { return mprotect(data_, size_bytes_, PROT_READ | PROT_EXEC) == 0; }

}  // namespace scoria::os
