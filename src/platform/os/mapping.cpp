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

Mapping Mapping::anonymous(void* address, size_t size_bytes, int flags) {
  void* pages = mmap(address, size_bytes, PROT_READ | PROT_WRITE, flags | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return {};
  return {static_cast<std::byte*>(pages), align_up(size_bytes, page_bytes())};
}

// mmap takes no alignment, so this maps too much and gives back both ends.
Mapping Mapping::aligned(size_t size_bytes, size_t alignment_bytes, int flags) {
  Mapping mapping = anonymous(nullptr, size_bytes + alignment_bytes, flags);
  if (!mapping) return mapping;
  const auto address = reinterpret_cast<uintptr_t>(mapping.data_);
  const size_t skipped_bytes = align_up(address, alignment_bytes) - address;
  if (skipped_bytes != 0) munmap(mapping.data_, skipped_bytes);
  mapping.data_ += skipped_bytes;
  mapping.size_bytes_ -= alignment_bytes;
  munmap(mapping.data_ + mapping.size_bytes_, alignment_bytes - skipped_bytes);
  return mapping;
}

Mapping Mapping::zeros(size_t size_bytes) { return anonymous(nullptr, size_bytes, MAP_PRIVATE); }

Mapping Mapping::huge_zeros(size_t size_bytes) {
  Mapping mapping = aligned(size_bytes, kHugePageBytes, MAP_PRIVATE);
  if (mapping) mapping.prefer_huge_pages();
  return mapping;
}

Mapping Mapping::lazy_zeros(size_t size_bytes, size_t alignment_bytes) {
  Mapping mapping = aligned(size_bytes, alignment_bytes, MAP_PRIVATE | MAP_NORESERVE);
  if (mapping) madvise(mapping.data_, mapping.size_bytes_, MADV_NOHUGEPAGE);
  return mapping;
}

Mapping Mapping::lazy_zeros_at(uint64_t address, size_t size_bytes) {
  void* wanted = reinterpret_cast<void*>(address);
  Mapping mapping = anonymous(wanted, size_bytes, MAP_PRIVATE | MAP_NORESERVE | MAP_FIXED_NOREPLACE);
  if (!mapping) return mapping;
  // Kernels before 4.17 take the address as a hint.
  if (mapping.data_ != wanted) {
    errno = EEXIST;
    return {};
  }
  madvise(mapping.data_, mapping.size_bytes_, MADV_NOHUGEPAGE);
  return mapping;
}

Mapping Mapping::shared_zeros(size_t size_bytes) { return anonymous(nullptr, size_bytes, MAP_SHARED | MAP_NORESERVE); }

void Mapping::prefer_huge_pages() const { madvise(data_, size_bytes_, MADV_HUGEPAGE); }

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
