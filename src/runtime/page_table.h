#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "platform/os/mapping.h"

namespace scoria::runtime {

// Says, for any address, how many bytes of live device memory start there. A look-up is two loads, with no search and
// no branch, so generated code can do it for an address that it cannot trust, and move it out of loops.
//
// A directory has an entry for each region of the address space: the distance from the empty leaf to the region's own.
// A leaf has an entry for each page: the bytes from the page's start to the end of its allocation, at most 2^32 - 1.
//
// Threading: one thread at a time may change it, while any number look up.
class PageTable {
 public:
  // Allocations must start on a page.
  static constexpr uint32_t kPageBits = 12;
  static constexpr uint32_t kPageBytes = 1U << kPageBits;
  static constexpr uint32_t kRegionBits = 30;
  static constexpr uint32_t kPagesPerRegion = 1U << (kRegionBits - kPageBits);
  // All addresses past 48 bits count as this region, which stays empty.
  static constexpr uint32_t kLastRegion = 1U << (48 - kRegionBits);
  // From data(), where the empty leaf is.
  static constexpr uint32_t kDirectoryOffset = kPagesPerRegion * sizeof(uint32_t);

  // This and add() throw std::bad_alloc.
  PageTable();

  const std::byte* data() const { return root_.data(); }
  uint32_t live_bytes(uint64_t address) const;

  // Returns whether the range overlaps another.
  bool add(uint64_t begin, uint64_t size_bytes);
  // Other ranges must not cover these pages.
  void remove(uint64_t begin, uint64_t size_bytes) noexcept;

 private:
  uint64_t& directory_entry(uint64_t address) const;
  uint32_t& page_entry(uint64_t address) const;

  os::Mapping root_;
  std::vector<os::Mapping> leaves_;
};

}  // namespace scoria::runtime
