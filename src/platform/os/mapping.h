#pragma once

#include <cstddef>
#include <utility>

namespace scoria::os {

inline constexpr size_t kHugePageBytes = size_t{2} << 20;

size_t page_bytes();

// Owns whole pages of the address space. Empty, with errno set, if the system had none to give.
class Mapping {
 public:
  Mapping() = default;
  Mapping(Mapping&& other) noexcept : data_(std::exchange(other.data_, nullptr)), size_bytes_(other.size_bytes_) {}
  Mapping& operator=(Mapping other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_bytes_, other.size_bytes_);
    return *this;
  }
  ~Mapping();  // keeps errno

  // Private memory that can be read and written.
  static Mapping zeros(size_t size_bytes);
  // The same, aligned and marked so that the kernel may use huge pages for it.
  static Mapping huge_zeros(size_t size_bytes);
  // The start of a file, shared with all who map it, and then at least `padding_bytes` that can be read.
  static Mapping of_file(int descriptor, size_t size_bytes, size_t padding_bytes = 0);

  explicit operator bool() const { return data_ != nullptr; }
  std::byte* data() const { return data_; }

  // From then on it can be read and run, but not written.
  bool make_executable() const;

 private:
  Mapping(std::byte* data, size_t size_bytes) : data_(data), size_bytes_(size_bytes) {}

  std::byte* data_ = nullptr;
  size_t size_bytes_ = 0;
};

}  // namespace scoria::os
