#pragma once

#include <cstddef>
#include <cstdint>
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
  // Private zeros that are not expected to be written, and so may be far more than the system has.
  static Mapping lazy_zeros(size_t size_bytes, size_t alignment_bytes);
  // The same at that address. Fails with EEXIST if something is there.
  static Mapping lazy_zeros_at(uint64_t address, size_t size_bytes);
  // Zeros whose pages can have aliases: see remapping.h.
  static Mapping shared_zeros(size_t size_bytes);
  // The start of a file, shared with all who map it, and then at least `padding_bytes` that can be read.
  static Mapping of_file(int descriptor, size_t size_bytes, size_t padding_bytes = 0);

  explicit operator bool() const { return data_ != nullptr; }
  std::byte* data() const { return data_; }
  // The pages then stay for as long as the process.
  std::byte* release() { return std::exchange(data_, nullptr); }

  void prefer_huge_pages() const;

  // From then on it can be read and run, but not written.
  bool make_executable() const;

 private:
  Mapping(std::byte* data, size_t size_bytes) : data_(data), size_bytes_(size_bytes) {}
  static Mapping anonymous(void* address, size_t size_bytes, int flags);
  static Mapping aligned(size_t size_bytes, size_t alignment_bytes, int flags);

  std::byte* data_ = nullptr;
  size_t size_bytes_ = 0;
};

}  // namespace scoria::os
