#pragma once

#include <cstddef>

namespace scoria::api {

// The host memory behind a VkDeviceMemory. The factories throw Error.
class HostPages {
 public:
  static HostPages allocate(size_t size_bytes);
  // Backed by a file, so that it can be exported.
  static HostPages allocate_shareable(size_t size_bytes);
  // Takes ownership of the descriptor only if it succeeds.
  static HostPages import_file(int file, size_t size_bytes);
  static HostPages borrow(void* memory) { return {static_cast<std::byte*>(memory), 0, Source::Borrowed, -1}; }

  HostPages(const HostPages&) = delete;
  HostPages& operator=(const HostPages&) = delete;
  ~HostPages();

  std::byte* data() const { return data_; }
  // A new descriptor, which the caller owns.
  int export_file() const;

 private:
  enum class Source { Borrowed, Heap, Mapping };

  HostPages(std::byte* data, size_t mapped_bytes, Source source, int file)
      : data_(data), mapped_bytes_(mapped_bytes), source_(source), file_(file) {}

  std::byte* data_;
  size_t mapped_bytes_;
  Source source_;
  int file_;
};

}  // namespace scoria::api
