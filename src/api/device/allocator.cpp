#include "api/device/allocator.h"

#include <algorithm>
#include <cstdlib>

namespace scoria::api {

void* Allocator::allocate(size_t size_bytes, size_t alignment_bytes, VkSystemAllocationScope scope) const {
  void* memory = nullptr;
  if (callbacks_.pfnAllocation != nullptr) {
    memory = callbacks_.pfnAllocation(callbacks_.pUserData, size_bytes, alignment_bytes, scope);
  } else if (posix_memalign(&memory, std::max(alignment_bytes, sizeof(void*)), size_bytes) != 0) {
    memory = nullptr;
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
