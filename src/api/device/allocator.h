#pragma once

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

#include "vulkan_additions.h"

namespace scoria::api {

// Host memory from the application's callbacks, or from the C library if it gave none.
class Allocator {
 public:
  Allocator() = default;

  // The callbacks given to a command take precedence over those of the parent object.
  Allocator overridden_by(const VkAllocationCallbacks* callbacks) const {
    Allocator allocator = *this;
    if (callbacks != nullptr) allocator.callbacks_ = *callbacks;
    return allocator;
  }

  // Null if the application gave none.
  const VkAllocationCallbacks* callbacks() const { return callbacks_.pfnAllocation != nullptr ? &callbacks_ : nullptr; }

  // Throws std::bad_alloc.
  void* allocate(size_t size_bytes, size_t alignment_bytes, VkSystemAllocationScope scope) const;
  void free(void* memory) const noexcept;

  template <typename T, typename... Arguments>
  T* make(VkSystemAllocationScope scope, Arguments&&... arguments) const {
    void* memory = allocate(sizeof(T), alignof(T), scope);
    try {
      return new (memory) T(std::forward<Arguments>(arguments)...);
    } catch (...) {
      free(memory);
      throw;
    }
  }

  template <typename T>
  void destroy(T* object) const noexcept {
    if (object == nullptr) return;
    void* memory = object;
    if constexpr (std::is_polymorphic_v<T>) memory = dynamic_cast<void*>(object);
    object->~T();
    free(memory);
  }

 private:
  VkAllocationCallbacks callbacks_{};
};

}  // namespace scoria::api
