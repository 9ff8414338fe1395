// The part of a batch that goes from patches to tessellated primitives.

#include <algorithm>
#include <cstring>

#include "compiler/routine/routine.h"
#include "raster/front/batch.h"

namespace scoria::raster::front {
namespace {

using runtime::Counter;

// Patches gather until they have this many points, and are then evaluated together.
constexpr uint32_t kPointsPerEvaluation = 1024;

}  // namespace

bool Batch::tessellate(const PrimitiveStream& patches, const VertexStream& vertices) {
  if (!run_control_shader(patches, vertices)) return false;
  count(Counter::TessellationPatches, patches.count);

  const uint32_t stride_bytes = plan_.patch_format.stride_bytes();
  const uint32_t levels_offset = plan_.patch_format.patch_words.rank(kOuterLevelSlot) * kWordBytes;
  uint32_t point_count = 0;
  for (uint32_t patch = 0; patch < patches.count; ++patch) {
    TessellationLevels levels;
    std::memcpy(static_cast<void*>(&levels), &scratch_.patches[patch * stride_bytes + levels_offset], sizeof(levels));
    const TessellationPattern& pattern = scratch_.tessellator.tessellate(plan_.tessellation, levels);
    if (pattern.u.empty()) continue;
    if (point_count == 0) scratch_.tessellated.start(plan_.tessellation.corners_each());
    add_pattern(pattern, patch, patches.ids[patch], point_count);
    point_count += static_cast<uint32_t>(pattern.u.size());
    if (point_count < kPointsPerEvaluation) continue;
    if (!evaluate(patches, point_count)) return false;
    point_count = 0;
  }
  return point_count == 0 || evaluate(patches, point_count);
}

bool Batch::run_control_shader(const PrimitiveStream& patches, const VertexStream& vertices) {
  // Outputs that the shader does not write must not show what an earlier batch left.
  const size_t size_bytes = size_t{patches.count} * plan_.patch_format.stride_bytes();
  std::memset(scratch_.patches.reserve(size_bytes), 0, size_bytes);
  StageArguments arguments{.resources = draw_.resources,
                           .view = view_,
                           .count = patches.count,
                           .records = scratch_.patches.data(),
                           .input_records = vertices.records.data(),
                           .corners = patches.corners.data(),
                           .primitive_ids = patches.ids.data(),
                           .corners_each = patches.corners_each};
  if (plan_.patch_format.vertex_count <= plan_.control_lanes) return call(ShaderStage::TessControl, arguments);
  for (; arguments.first_patch < patches.count; ++arguments.first_patch) {
    if (!run_spread_patch(arguments)) return false;
  }
  return true;
}

// Takes each subgroup of the patch to the next barrier in turn, until all have ended.
bool Batch::run_spread_patch(StageArguments arguments) {
  const routine::Routine& routine = *plan_.routines[ShaderStage::TessControl];
  const uint32_t subgroups = divide_up(plan_.patch_format.vertex_count, plan_.control_lanes);
  const uint32_t state_bytes = align_up(routine.state_bytes(), ir::kStateAlignment);
  std::byte* states = context_.memory(runtime::MemoryUse::State, size_t{state_bytes} * subgroups);
  for (uint32_t i = 0; i < subgroups; ++i) std::memset(states + size_t{i} * state_bytes, 0, sizeof(uint32_t));
  context_.note_progress();

  for (uint32_t running = (1U << subgroups) - 1; running != 0;) {
    for (uint32_t i = 0; i < subgroups; ++i) {
      if ((running >> i & 1) == 0) continue;
      arguments.first_invocation = i * plan_.control_lanes;
      const ir::Status status = routine.run(&arguments, &context_, states + size_t{i} * state_bytes);
      if (status == ir::Status::Stopped) return false;
      if (status == ir::Status::Done) running &= ~(1U << i);
    }
  }
  return true;
}

void Batch::add_pattern(const TessellationPattern& pattern, uint32_t patch, uint32_t id, uint32_t first_point) {
  const size_t room = padded(first_point + pattern.u.size());
  std::copy(pattern.u.begin(), pattern.u.end(), scratch_.domain_u.reserve(room) + first_point);
  std::copy(pattern.v.begin(), pattern.v.end(), scratch_.domain_v.reserve(room) + first_point);
  std::fill_n(scratch_.patch_of_point.reserve(room) + first_point, pattern.u.size(), patch);

  PrimitiveStream& primitives = scratch_.tessellated;
  const auto added = static_cast<uint32_t>(pattern.corners.size() / primitives.corners_each);
  const uint32_t first = primitives.extend(added);
  std::transform(pattern.corners.begin(), pattern.corners.end(), primitives.corners_of(first),
                 [first_point](uint32_t point) { return first_point + point; });
  std::fill_n(&primitives.ids[first], added, id);
  if (primitives.are_lines()) std::fill_n(&primitives.flags[first], added, 0);
}

bool Batch::evaluate(const PrimitiveStream& patches, uint32_t point_count) {
  pad_with_last(scratch_.domain_u.data(), point_count);
  pad_with_last(scratch_.domain_v.data(), point_count);
  pad_with_last(scratch_.patch_of_point.data(), point_count);
  count(Counter::EvaluationInvocations, point_count);

  scratch_.evaluated.resize(point_count, plan_.evaluation_record_bytes);
  StageArguments arguments = arguments_for(scratch_.evaluated);
  arguments.input_records = scratch_.patches.data();
  arguments.primitive_ids = patches.ids.data();
  arguments.domain_u = scratch_.domain_u.data();
  arguments.domain_v = scratch_.domain_v.data();
  arguments.patch_of_point = scratch_.patch_of_point.data();
  return call(ShaderStage::TessEvaluation, arguments) && leave_vertex_stages(scratch_.tessellated, scratch_.evaluated);
}

}  // namespace scoria::raster::front
