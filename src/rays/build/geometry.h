// Reads the primitives that a structure is built from.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "format/format.h"
#include "rays/build/box.h"
#include "rays/structure_finder.h"

namespace scoria::rays {

struct Geometry {
  uint32_t count = 0;
  bool is_opaque = false;
  // Vertices, VkAabbPositionsKHR or VkAccelerationStructureInstanceKHR with addresses. All are in this range, except
  // that an index may lead past it.
  std::span<const std::byte> data;
  uint64_t stride_bytes = 0;

  // Of triangles.
  const format::Info* format = nullptr;
  const std::byte* indices = nullptr;
  uint32_t index_bytes = 0;
  const std::byte* transform = nullptr;  // a VkTransformMatrixKHR, or null

  // Of a corner of all the triangles, which may be past the data.
  uint64_t vertex_index(uint32_t corner) const;
};

// What a primitive comes to. One that no ray can hit has an empty box, and an update may change that.
struct Extent {
  bool is_active = false;
  Box box = Box::empty();
};

// Throws BadAddress for an index past the vertices. A triangle that cannot be hit gets NaN for its corners.
Extent read_triangle(const Geometry& geometry, uint32_t index, std::array<Point, 3>& corners);
Extent read_box(const Geometry& geometry, uint32_t index);
// Fills in all of the record but its first two words. Throws BadStructure.
Extent read_instance(const Geometry& geometry, uint32_t index, StructureFinder& finder,
                     runtime::InstanceRecord& record);

}  // namespace scoria::rays
