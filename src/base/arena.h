#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

namespace scoria {

// A bump allocator: its memory never moves, and is freed all at once. Throws std::bad_alloc. Not thread-safe.
class Arena {
 public:
  // The callbacks, if any, must outlive the arena.
  explicit Arena(const VkAllocationCallbacks* callbacks = nullptr) : callbacks_(callbacks) {}
  ~Arena() { release(); }
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  // Uninitialised. The alignment is a power of two.
  void* allocate(size_t size_bytes, size_t alignment) {
    const uintptr_t start = (next_ + alignment - 1) & ~(alignment - 1);
    if (start >= end_ || size_bytes > end_ - start) return allocate_from_next_block(size_bytes, alignment);
    next_ = start + size_bytes;
    return reinterpret_cast<void*>(start);
  }

  // If T has a destructor, it runs at the next reset or release.
  template <typename T, typename... Arguments>
  T* make(Arguments&&... arguments) {
    if constexpr (std::is_trivially_destructible_v<T>) {
      return new (allocate(sizeof(T), alignof(T))) T(std::forward<Arguments>(arguments)...);
    } else {
      void* cleanup = allocate(sizeof(Cleanup), alignof(Cleanup));
      T* object = new (allocate(sizeof(T), alignof(T))) T(std::forward<Arguments>(arguments)...);
      cleanups_ = new (cleanup) Cleanup{cleanups_, object, [](void* target) { static_cast<T*>(target)->~T(); }};
      return object;
    }
  }

  // Value-initialised.
  template <typename T>
    requires std::is_trivially_destructible_v<T>
  std::span<T> make_array(size_t count) {
    T* first = static_cast<T*>(allocate(sizeof(T) * count, alignof(T)));
    std::uninitialized_value_construct_n(first, count);
    return {first, count};
  }

  template <typename T>
    requires std::is_trivially_destructible_v<T>
  std::span<T> copy(const T* source, size_t count) {
    T* first = static_cast<T*>(allocate(sizeof(T) * count, alignof(T)));
    std::uninitialized_copy_n(source, count, first);
    return {first, count};
  }

  const char* copy_text(std::string_view text);

  // Both destroy all objects. reset keeps the memory for reuse, and release frees it.
  void reset() noexcept;
  void release() noexcept;

  // Resets both arenas, which have the same callbacks, and gives each the other's memory.
  void swap_memory(Arena& other) noexcept;

  // The total size of the blocks that have been used since the last reset.
  size_t used_bytes() const { return used_bytes_; }

 private:
  struct Block;
  struct Cleanup {
    Cleanup* next;
    void* object;
    void (*destroy)(void*);
  };

  void* allocate_from_next_block(size_t size_bytes, size_t alignment);

  uintptr_t next_ = 0;
  uintptr_t end_ = 0;
  Block* first_ = nullptr;
  Block* current_ = nullptr;
  Cleanup* cleanups_ = nullptr;
  size_t used_bytes_ = 0;
  const VkAllocationCallbacks* callbacks_;
};

}  // namespace scoria
