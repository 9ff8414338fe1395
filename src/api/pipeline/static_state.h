#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "raster/graphics_state.h"

namespace scoria::api {

// The fields of the graphics state that a pipeline fixes, and their values.
class StaticState {
 public:
  // Assign to its fields through fix().
  raster::GraphicsState values = raster::GraphicsState();

  // Marks a field of `values` as fixed, and returns it.
  template <typename Field>
  Field& fix(Field& field) {
    const ptrdiff_t offset = reinterpret_cast<const std::byte*>(&field) - reinterpret_cast<const std::byte*>(&values);
    std::memset(mask_.data() + offset, 0xFF, sizeof(Field));
    return field;
  }

  // Overwrites the fields that are fixed.
  void apply_to(raster::GraphicsState& state) const;
  // Fixes what the other does as well.
  void merge(const StaticState& other);

 private:
  std::array<uint8_t, sizeof(raster::GraphicsState)> mask_{};
};

}  // namespace scoria::api
