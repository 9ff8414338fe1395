#pragma once

#include <cstddef>
#include <cstdint>

#include "raster/draw.h"

namespace scoria::raster::front {

// The indices of one draw, by their position in it. Those past the end of the buffer are 0. A draw without an index
// buffer counts up from 0.
class IndexSource {
 public:
  IndexSource() = default;
  IndexSource(const IndexBuffer& buffer, uint32_t first, uint32_t count);

  bool has_buffer() const { return index_bytes_ != 0; }
  uint32_t count() const { return count_; }

  void read(uint32_t position, uint32_t count, uint32_t* indices) const;
  // Replaces each position with its index.
  void resolve(uint32_t* positions, size_t count) const;
  // The position of the first restart index from `position` on, or count().
  uint32_t find_restart(uint32_t position) const;

 private:
  template <typename Visit>
  auto with_indices(Visit visit) const;

  const std::byte* data_ = nullptr;
  uint32_t index_bytes_ = 0;
  uint32_t restart_index_ = 0;
  uint32_t count_ = 0;
  uint32_t readable_ = 0;
};

}  // namespace scoria::raster::front
