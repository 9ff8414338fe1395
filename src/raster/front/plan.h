#pragma once

#include <array>
#include <cstdint>

#include "base/arena.h"
#include "raster/draw.h"
#include "raster/front/routines.h"
#include "raster/front/stage_arguments.h"
#include "raster/front/tessellator.h"
#include "raster/front/topology.h"

namespace scoria::routine {
class Routine;
}

namespace scoria::raster::front {

// What happens to the primitives of the last stage.
struct OutputPlan {
  uint32_t vertex_bytes = 0;  // that the rasteriser keeps
  uint32_t perspective_words = 0;
  uint32_t linear_words = 0;
  const VaryingLayout* corner_varyings = nullptr;  // set if they depend on the corner: see corner_vertices.h
  // Offsets in a record, or 0 where the stage writes no such word.
  uint32_t position_offset = 0;
  uint32_t clip_distance_offset = 0;
  uint32_t point_size_offset = 0;
  uint32_t layer_offset = 0;
  uint32_t viewport_offset = 0;
  uint32_t primitive_id_offset = 0;
  uint32_t shading_rate_offset = 0;
  uint32_t clip_distance_count = 0;
  uint32_t provoking_corner = 0;
  // ClipCode masks: a primitive is dropped if all its vertices share one of the first, and clipped if any has one of
  // the second.
  uint32_t reject_codes = 0;
  uint32_t clip_codes = 0;
  const ViewportTransform* viewports = nullptr;
  uint32_t last_viewport = 0;
  float near_plane = 0;        // z / w
  bool draws_corners = false;  // of triangles, as points
  bool discards = false;
  uint32_t stream = 0;  // the one that is rasterised
};

// All that follows from the shaders and the state of a draw. Consecutive draws share one while those stay the same.
struct Plan {
  Topology topology;
  bool restart = false;
  bool provoking_vertex_last = false;
  bool stipples_strips = false;

  PerStage<const routine::Routine*> routines{};  // null where there is no shader
  bool depends_on_descriptors = false;
  uint32_t attribute_mask = 0;
  uint32_t vertex_record_bytes = 0;

  PatchFormat patch_format;
  TessellationMode tessellation;
  uint32_t control_lanes = 0;
  uint32_t evaluation_record_bytes = 0;

  uint32_t geometry_invocations = 0;
  uint32_t geometry_max_vertices = 0;
  Topology geometry_output;

  const StageSlots* last_slots = nullptr;
  RecordFormat last_format;
  OutputPlan output;

  bool has(ShaderStage stage) const { return routines[stage] != nullptr; }
};

// How a draw uses its bindings.
struct PlanOptions {
  bool mixes_instances = false;
  bool captures = false;

  bool operator==(const PlanOptions&) const = default;
};

// Throws Error if the shaders and the state do not go together. Null resources stand for any descriptors.
const Plan& make_plan(const DrawBindings& bindings, const PlanOptions& options, Arena& arena);

// For bindings with a mesh shader. It has only `last_format` and `output`.
const Plan& make_mesh_output_plan(const DrawBindings& bindings, Arena& arena);

// 0 for what is no point, line or triangle.
uint32_t corners_of(spirv::Primitive primitive);

// One for each location of the plan's attribute mask.
const AttributeSource* make_attribute_sources(const Plan& plan, const DrawBindings& bindings, Arena& arena);

}  // namespace scoria::raster::front
