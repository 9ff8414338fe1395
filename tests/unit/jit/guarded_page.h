#pragma once

#include <sys/mman.h>

#include <cstdint>

#include "catch.h"

namespace scoria::jit::test {

inline constexpr uint32_t kPageBytes = 4096;

// A page with no neighbours.
class GuardedPage {
 public:
  GuardedPage()
      : pages_(static_cast<uint8_t*>(mmap(nullptr, 3 * kPageBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    REQUIRE(mprotect(data(), kPageBytes, PROT_READ | PROT_WRITE) == 0);
  }
  ~GuardedPage() { munmap(pages_, 3 * kPageBytes); }
  uint8_t* data() const { return pages_ + kPageBytes; }

 private:
  uint8_t* pages_;
};

}  // namespace scoria::jit::test
