#pragma once

#include <vector>

#include "api/harness.h"
#include "gpu/sparse.h"

namespace scoria::test {

// A sparse image in which every other block has memory, and so has the mip tail.
struct Checkerboard {
  // `block` is the block shape that the specification gives for the image, in texels.
  Checkerboard(Gpu& gpu, ImageInfo info, VkExtent3D block, uint32_t phase = 0) : block(block), phase(phase) {
    info.flags |= kSparseImage;
    image = gpu.image(info);
    make_resident(gpu, image, [phase](uint32_t level, uint32_t layer, VkOffset3D at) {
      return (at.x + at.y + at.z + level + layer + phase) % 2 == 0;
    });
  }

  // A slice is a layer or a depth slice.
  bool is_resident(uint32_t x, uint32_t y, uint32_t slice = 0, uint32_t level = 0) const {
    const VkExtent3D size = image.extent(level);
    const bool fits_block = size.width <= block.width && size.height <= block.height && size.depth <= block.depth;
    const bool is_smaller = size.width < block.width || size.height < block.height || size.depth < block.depth;
    if (fits_block && is_smaller) return true;  // in the mip tail
    return (x / block.width + y / block.height + slice / block.depth + level + phase) % 2 == 0;
  }

  // value(x, y, slice) for each resident texel of a level, and zero for the others. `step` is the side of a texel
  // block.
  template <class Value>
  auto texels(const Value& value, uint32_t level = 0, uint32_t step = 1) const {
    const VkExtent3D size = image.extent(level);
    std::vector<decltype(value(0, 0, 0))> result;
    for (uint32_t slice = 0; slice < size.depth * image.info.layers; ++slice) {
      for (uint32_t y = 0; y < size.height; y += step) {
        for (uint32_t x = 0; x < size.width; x += step) {
          result.push_back(is_resident(x, y, slice, level) ? value(x, y, slice) : decltype(value(0, 0, 0)){});
        }
      }
    }
    return result;
  }

  Image image;
  VkExtent3D block;
  uint32_t phase;
};

}  // namespace scoria::test
