#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/arena.h"
#include "spirv/resources.h"

namespace scoria::api {

// The descriptor sets and push constants of one bind point, as a command buffer is recorded.
class ResourceBindings {
 public:
  const spirv::BoundSet& set(uint32_t index) const { return current_.sets[index]; }
  // Throws Error if the index is past the limit.
  void bind_set(uint32_t index, const spirv::BoundSet& set);
  // The same, for a copy in the arena that holds pushed descriptors.
  void bind_pushed_set(uint32_t index, const spirv::BoundSet& set);
  bool is_pushed(uint32_t index) const { return (pushed_sets_ >> index & 1) != 0; }

  // Throws Error if the range is past the limit.
  void push_constants(uint32_t offset_bytes, std::span<const std::byte> data);

  // Commands share one copy until something changes.
  const spirv::Resources& snapshot(Arena& arena) {
    if (snapshot_ == nullptr) snapshot_ = arena.make<spirv::Resources>(current_);
    return *snapshot_;
  }

 private:
  spirv::Resources current_;
  const spirv::Resources* snapshot_ = nullptr;
  uint32_t pushed_sets_ = 0;
};

}  // namespace scoria::api
