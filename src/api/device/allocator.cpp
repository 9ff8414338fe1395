#include "api/device/allocator.h"

#include <algorithm>
#include <cstdlib>

#include "base/bits.h"

namespace scoria::api {

void* Allocator::allocate(size_t size_bytes, size_t alignment_bytes, VkSystemAllocationScope scope) const {
  void* memory = nullptr;
  if (callbacks_.pfnAllocation != nullptr) {
    memory = callbacks_.pfnAllocation(callbacks_.pUserData, size_bytes, alignment_bytes, scope);
  } else {
    const size_t alignment = std::max(alignment_bytes, sizeof(void*));
    memory = std::aligned_alloc(alignment, align_up(size_bytes, alignment));
  }
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void Allocator::free(void* memory) const noexcept {
  if (callbacks_.pfnAllocation != nullptr) {
    callbacks_.pfnFree(callbacks_.pUserData, memory);
  } else {
    std::free(memory);
  }
}

}  // namespace scoria::api
