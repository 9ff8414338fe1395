#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "raster/front/scratch_array.h"

namespace scoria::raster::front {

// Finds the distinct vertices of a batch, so that each is shaded once.
class VertexReuse {
 public:
  // Lists each distinct index, plus `offset`, in `vertices`, and returns their number. Each of the indices becomes its
  // position in that list. There must be from 1 to 65535 indices, and room for as many vertices.
  uint32_t find(std::span<uint32_t> indices, uint32_t offset, uint32_t* vertices);

 private:
  uint32_t find_in_range(std::span<uint32_t> indices, uint32_t lowest, uint32_t range, uint32_t offset,
                         uint32_t* vertices);
  uint32_t find_by_hash(std::span<uint32_t> indices, uint32_t offset, uint32_t* vertices);

  std::vector<uint8_t> used_;  // all zero between calls
  ScratchArray<uint16_t> positions_;
};

}  // namespace scoria::raster::front
