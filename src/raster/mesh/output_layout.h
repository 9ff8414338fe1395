#pragma once

#include <cstdint>

#include "raster/slots.h"

namespace scoria::raster::mesh {

// As the shader gave them, so they may be past its limits.
struct OutputCounts {
  uint32_t vertices = 0;
  uint32_t primitives = 0;
};

// Where a mesh workgroup stores its outputs. Each word has a plane, with an element for each vertex or primitive, so
// that neighbouring invocations make one vector store. The OutputCounts come first, then the planes of the corners'
// indices, of CullPrimitive, of `primitive_words` and of `vertex_words`. Fit to be part of a key.
struct OutputLayout {
  static constexpr uint32_t kFirstPlaneOffset = 64;

  // Only those that something reads.
  SlotSet primitive_words;
  SlotSet vertex_words;
  uint32_t primitive_plane_bytes = 0;
  uint32_t vertex_plane_bytes = 0;
  uint32_t corners_each = 0;
  uint32_t cull_planes = 0;  // 1 if the shader writes CullPrimitive

  // These give offsets in bytes.
  uint32_t index_plane(uint32_t corner) const { return kFirstPlaneOffset + corner * primitive_plane_bytes; }
  uint32_t cull_plane() const { return index_plane(corners_each); }
  uint32_t primitive_plane(uint32_t slot) const {
    return cull_plane() + (cull_planes + primitive_words.rank(slot)) * primitive_plane_bytes;
  }
  uint32_t vertex_plane(uint32_t slot) const {
    return primitive_plane(kSlotCount) + vertex_words.rank(slot) * vertex_plane_bytes;
  }
  uint32_t size_bytes() const { return vertex_plane(kSlotCount); }
};

}  // namespace scoria::raster::mesh
