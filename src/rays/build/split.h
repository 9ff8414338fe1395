// Cuts a range of primitives in two, where a binned surface-area heuristic finds that best.

#pragma once

#include <array>
#include <cstdint>

#include "rays/build/box.h"
#include "rays/build/parallel.h"

namespace scoria::rays {

// A primitive's box, which is not empty. The two spare lanes hold its index and its geometry word.
struct Reference {
  static Reference of(const Box& box, uint32_t index, uint32_t geometry_word) {
    auto words = reinterpret_cast<simd::Uints>(box.lanes);
    words[3] = index;
    words[7] = geometry_word;
    return {{reinterpret_cast<simd::Floats>(words)}};
  }

  uint32_t index() const { return reinterpret_cast<simd::Uints>(box.lanes)[3]; }
  uint32_t geometry_word() const { return reinterpret_cast<simd::Uints>(box.lanes)[7]; }

  Box box;
};

// Each split moves its references to the same place in the other of two arrays, and keeps their order.
struct Range {
  Box box;
  Reference* array;
  Reference* other_array;
  uint32_t first;
  uint32_t count;

  const Reference* begin() const { return array + first; }
  const Reference* end() const { return begin() + count; }
};

struct Split {
  std::array<Range, 2> halves;  // neither is empty
  uint32_t axis = 0;            // along which the first is the lower
};

// A leaf of up to `leaf_size` primitives costs as much as one. The range has at least two.
Split split_by_area(const Range& range, uint32_t leaf_size, ParallelFor parallel_for);
Split split_in_middle(const Range& range);

}  // namespace scoria::rays
