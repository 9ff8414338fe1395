#pragma once

#include <malloc.h>

#include <filesystem>
#include <fstream>

namespace scoria::test {

inline size_t entries_in(const char* folder) {
  return std::distance(std::filesystem::directory_iterator(folder), std::filesystem::directory_iterator());
}

// A joined thread stays listed for a moment, so callers allow for one or two.
inline size_t thread_count() { return entries_in("/proc/self/task"); }
inline size_t descriptor_count() { return entries_in("/proc/self/fd"); }

inline size_t heap_bytes_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

inline size_t resident_bytes() {
  size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * 4096;
}

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr bool kSanitized = true;
#elif defined(__has_feature)
inline constexpr bool kSanitized = __has_feature(address_sanitizer) + __has_feature(thread_sanitizer) != 0;
#else
inline constexpr bool kSanitized = false;
#endif

}  // namespace scoria::test
