#pragma once

#include <cstdint>
#include <span>

#include "base/arena.h"
#include "raster/front/plan.h"
#include "raster/mesh/output_layout.h"

namespace scoria::compute {
struct WorkgroupCode;
}

namespace scoria::raster::mesh {

// A word of a primitive that the rasteriser takes from the record of its provoking vertex.
struct PrimitiveWord {
  uint32_t plane_offset = 0;
  uint32_t record_offset = 0;
};

// All that follows from the shaders and the state of a mesh draw.
struct Plan {
  const compute::WorkgroupCode* task = nullptr;  // null without a task shader
  const compute::WorkgroupCode* mesh = nullptr;
  const routine::Routine* projection = nullptr;  // null if nothing is rasterised
  bool depends_on_descriptors = false;

  uint32_t written_payload_bytes = 0;
  uint32_t payload_bytes = 0;  // enough for both shaders, should they disagree

  uint32_t max_vertices = 0;
  uint32_t max_primitives = 0;
  uint32_t workgroups_per_batch = 1;
  OutputLayout layout;
  uint32_t output_bytes = 0;
  // Offsets of planes, or 0 where the shader writes no such word.
  uint32_t primitive_id_plane = 0;
  uint32_t viewport_plane = 0;
  std::span<const PrimitiveWord> primitive_words;

  uint32_t record_bytes = 0;
  front::OutputPlan output;
};

// The bindings have a mesh shader. Null resources stand for any descriptors. Throws Error past the limits on size.
const Plan& make_plan(const DrawBindings& bindings, Arena& arena);

}  // namespace scoria::raster::mesh
