#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/assert.h"
#include "raster/graphics_state.h"

namespace scoria::api {

// A pipeline's static state: a whole GraphicsState, and a mask of the bytes in it that are not dynamic.
class StaticState {
 public:
  // Assign to its fields through make_static().
  raster::GraphicsState values = raster::GraphicsState();

  // Marks a field of `values` as static, and returns it to be assigned.
  template <typename Field>
  Field& make_static(Field& field) {
    std::memset(mask_.data() + offset_of(field), 0xFF, sizeof(Field));
    return field;
  }
  template <typename Field>
  bool is_static(const Field& field) const {
    return mask_[offset_of(field)] != 0;
  }

  // Overwrites the static fields of `state`.
  void apply_to(raster::GraphicsState& state) const;
  // Adds the static fields of a pipeline library.
  void merge(const StaticState& other);

 private:
  template <typename Field>
  size_t offset_of(const Field& field) const {
    const ptrdiff_t offset = reinterpret_cast<const std::byte*>(&field) - reinterpret_cast<const std::byte*>(&values);
    SCORIA_ASSERT(offset >= 0 && static_cast<size_t>(offset) + sizeof(Field) <= sizeof values);
    return static_cast<size_t>(offset);
  }

  std::array<uint8_t, sizeof(raster::GraphicsState)> mask_{};
};

}  // namespace scoria::api
