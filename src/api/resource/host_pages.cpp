#include "api/resource/host_pages.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "api/resource/memory.h"
#include "base/bits.h"
#include "base/error.h"

namespace scoria::api {
namespace {

constexpr size_t kPageBytes = 4096;
constexpr size_t kHugePageBytes = size_t{2} << 20;
// A mapping costs system calls, and a process may have only about 65,000 of them.
constexpr size_t kSmallestMappingBytes = size_t{128} << 10;

[[noreturn]] void fail_out_of_memory(size_t size_bytes) {
  fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system has no room for %zu bytes", size_bytes);
}

// With room for the vector loads that run past the end.
size_t padded_bytes(size_t size_bytes, size_t alignment_bytes) {
  return align_up(size_bytes + kMemoryAlignmentBytes, alignment_bytes);
}

std::byte* map_zeros(size_t size_bytes) {
  void* memory = mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) fail_out_of_memory(size_bytes);
  return static_cast<std::byte*>(memory);
}

// Huge pages save most page faults and TLB misses of streaming through a large buffer or image.
std::byte* map_huge_pages(size_t size_bytes) {
  std::byte* const mapping = map_zeros(size_bytes + kHugePageBytes);
  const auto address = reinterpret_cast<uintptr_t>(mapping);
  const size_t skipped_bytes = align_up(address, kHugePageBytes) - address;
  std::byte* const start = mapping + skipped_bytes;
  if (skipped_bytes != 0) munmap(mapping, skipped_bytes);
  munmap(start + size_bytes, kHugePageBytes - skipped_bytes);
  madvise(start, size_bytes, MADV_HUGEPAGE);
  return start;
}

// The padding stays private memory, so the file need not have any. Null on failure.
std::byte* map_file(int file, size_t size_bytes) {
  const size_t mapped_bytes = padded_bytes(size_bytes, kPageBytes);
  std::byte* const start = map_zeros(mapped_bytes);
  if (mmap(start, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0) != MAP_FAILED) return start;
  munmap(start, mapped_bytes);
  return nullptr;
}

}  // namespace

HostPages HostPages::allocate(size_t size_bytes) {
  if (size_bytes < kSmallestMappingBytes) {
    const size_t block_bytes = padded_bytes(size_bytes, kMemoryAlignmentBytes);
    void* memory = std::aligned_alloc(kMemoryAlignmentBytes, block_bytes);
    if (memory == nullptr) fail_out_of_memory(size_bytes);
    std::memset(memory, 0, block_bytes);
    return {static_cast<std::byte*>(memory), 0, Source::Heap, -1};
  }
  const size_t mapped_bytes = padded_bytes(size_bytes, kPageBytes);
  return {size_bytes >= kHugePageBytes ? map_huge_pages(mapped_bytes) : map_zeros(mapped_bytes), mapped_bytes,
          Source::Mapping, -1};
}

HostPages HostPages::allocate_shareable(size_t size_bytes) {
  const int file = memfd_create("scoria-memory", MFD_CLOEXEC);
  if (file < 0) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "no file descriptor is left for memory that can be exported");
  try {
    std::byte* start = ftruncate(file, static_cast<off_t>(size_bytes)) == 0 ? map_file(file, size_bytes) : nullptr;
    if (start == nullptr) fail_out_of_memory(size_bytes);
    return {start, padded_bytes(size_bytes, kPageBytes), Source::Mapping, file};
  } catch (...) {
    close(file);
    throw;
  }
}

HostPages HostPages::import_file(int file, size_t size_bytes) {
  // Touching a mapping past the end of its file would kill the process.
  struct stat status{};
  const bool large_enough = fstat(file, &status) == 0 && static_cast<size_t>(status.st_size) >= size_bytes;
  std::byte* start = large_enough ? map_file(file, size_bytes) : nullptr;
  if (start == nullptr)
    fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file descriptor %d is not %zu bytes of memory", file, size_bytes);
  return {start, padded_bytes(size_bytes, kPageBytes), Source::Mapping, file};
}

HostPages::~HostPages() {
  if (source_ == Source::Heap) std::free(data_);
  if (source_ == Source::Mapping) munmap(data_, mapped_bytes_);
  if (file_ >= 0) close(file_);
}

int HostPages::export_file() const {
  if (file_ < 0) fail_invalid("the memory was not allocated for export");
  const int copy = fcntl(file_, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) fail(VK_ERROR_TOO_MANY_OBJECTS, "no file descriptor is left");
  return copy;
}

}  // namespace scoria::api
