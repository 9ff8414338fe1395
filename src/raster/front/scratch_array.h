#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <new>
#include <type_traits>

namespace scoria::raster::front {

// Memory that a worker reuses from batch to batch. Unlike a vector, it never initialises and never shrinks.
template <typename T>
  requires std::is_trivially_copyable_v<T>
class ScratchArray {
 public:
  ScratchArray() = default;
  ~ScratchArray() { ::operator delete(data_, kAlignment); }
  ScratchArray(const ScratchArray&) = delete;
  ScratchArray& operator=(const ScratchArray&) = delete;

  // Keeps the content, but may move it.
  T* reserve(size_t count) {
    if (count > capacity_) [[unlikely]] {
      grow(std::max(count, capacity_ + capacity_ / 2));
    }
    return data_;
  }

  T* data() const { return data_; }
  T& operator[](size_t index) const { return data_[index]; }

 private:
  static constexpr std::align_val_t kAlignment{64};

  [[gnu::noinline]] void grow(size_t capacity) {
    T* grown = static_cast<T*>(::operator new(capacity * sizeof(T), kAlignment));
    if (capacity_ != 0) std::memcpy(grown, data_, capacity_ * sizeof(T));
    ::operator delete(data_, kAlignment);
    data_ = grown;
    capacity_ = capacity;
  }

  T* data_ = nullptr;
  size_t capacity_ = 0;
};

}  // namespace scoria::raster::front
