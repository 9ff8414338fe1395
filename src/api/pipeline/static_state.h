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
    const ptrdiff_t offset = reinterpret_cast<const std::byte*>(&field) - reinterpret_cast<const std::byte*>(&values);
    SCORIA_ASSERT(offset >= 0 && static_cast<size_t>(offset) + sizeof(Field) <= sizeof values);
    std::memset(mask_.data() + offset, 0xFF, sizeof(Field));
    return field;
  }

  // Overwrites the static fields of `state`.
  void apply_to(raster::GraphicsState& state) const;
  // Adds the static fields of a pipeline library.
  void merge(const StaticState& other);

 private:
  std::array<uint8_t, sizeof(raster::GraphicsState)> mask_{};
};

}  // namespace scoria::api
