#pragma once

// The routines of a mesh draw.

#include <array>
#include <cstddef>
#include <cstdint>

#include "compute/workgroup_routine.h"
#include "raster/front/routines.h"
#include "raster/mesh/output_layout.h"

namespace scoria::raster::mesh {

// What compute::Arguments::stage_arguments points to.
struct WorkgroupArguments {
  void* outputs = nullptr;  // a task shader's three counts of workgroups, or the bytes of an OutputLayout
  const std::byte* payload = nullptr;
  uint32_t view = 0;
  uint32_t draw_index = 0;
  std::array<uint32_t, 2> launch_words{};  // of runtime::DrawWorkgroup
};

ir::Function build_task_routine(const front::ShaderToEmit& source, const compute::RoutineForm& form);
ir::Function build_mesh_routine(const front::ShaderToEmit& source, const OutputLayout& layout,
                                const compute::RoutineForm& form);

struct ProjectionKey {
  OutputLayout input;
  front::RecordFormat output;
};

// Turns the vertex planes at StageArguments::input_records into projected records. It runs nothing of the shader.
void emit_projection(ir::Builder& builder, const front::ShaderToEmit& source, const ProjectionKey& key);

}  // namespace scoria::raster::mesh
