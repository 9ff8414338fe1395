#pragma once

#include <cstddef>
#include <cstdint>

#include "raster/front/record_format.h"

namespace scoria::spirv {
struct Resources;
}

namespace scoria::raster::front {

// Where one vertex attribute is read.
struct AttributeSource {
  const std::byte* data;  // of element 0, which is readable even if there are no elements
  uint32_t last_element;  // those after it read as zeros
  uint32_t stride_bytes;
  uint32_t divisor;
};

// How a geometry shader's vertex was emitted.
enum EmissionTag : uint32_t { kStreamMask = 3, kStartsStrip = 4 };

// What the routines of all stages are called with. Each loops over `count` items of its own kind.
struct StageArguments {
  const spirv::Resources* resources = nullptr;
  uint32_t view = 0;
  uint32_t count = 0;

  // The output.
  std::byte* records = nullptr;
  uint32_t* clip_codes = nullptr;
  const ViewportTransform* viewports = nullptr;
  uint32_t last_viewport = 0;
  float near_plane = 0;  // z / w

  // Vertex shaders: the items are vertices.
  const AttributeSource* attributes = nullptr;  // one for each location in the key, in ascending order
  const uint32_t* vertex_indices = nullptr;
  const uint32_t* instance_indices = nullptr;  // for each vertex; only the first is read unless instances are mixed
  uint32_t base_vertex = 0;
  uint32_t base_instance = 0;
  uint32_t draw_index = 0;

  // Later stages: the records of the stage before, and the primitives or patches made of them.
  const std::byte* input_records = nullptr;
  const uint32_t* corners = nullptr;
  const uint32_t* primitive_ids = nullptr;
  uint32_t corners_each = 0;

  // Tessellation control: the items are patches. One that is wider than a subgroup takes a call for each part.
  uint32_t first_patch = 0;
  uint32_t first_invocation = 0;

  // Tessellation evaluation: the items are points of the domain.
  const float* domain_u = nullptr;
  const float* domain_v = nullptr;
  const uint32_t* patch_of_point = nullptr;

  // Geometry: the items are invocations, and each has room for the most vertices that it may emit.
  uint32_t first_item = 0;
  uint32_t* emission_tags = nullptr;
  uint32_t* emitted_counts = nullptr;

  // The projection of a mesh: the items are its vertices.
  uint32_t viewport = 0;
};

}  // namespace scoria::raster::front
