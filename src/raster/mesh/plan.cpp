#include "raster/mesh/plan.h"

#include <algorithm>
#include <vector>

#include "raster/front/streams.h"
#include "raster/mesh/routines.h"
#include "raster/stage.h"

namespace scoria::raster::mesh {
namespace {

using front::kWordBytes;

// A batch has about this many primitives, vertices or invocations, whichever a workgroup has most of. One meshlet
// alone would be too little for the binner to spread its fixed costs over.
constexpr uint32_t kBatchSize = 2048;

uint32_t plane_bytes(uint32_t elements) {
  return static_cast<uint32_t>(front::padded(std::max(elements, 1U))) * kWordBytes;
}

SlotSet words_read_from(const front::RecordFormat& format) {
  SlotSet words = format.words;
  for (uint32_t word = 0; word < format.varyings.word_count(); ++word) words.add(format.varyings.slot_of_word[word]);
  if (format.projected != 0) words.add(kPrimitiveIdSlot);
  return words;
}

OutputLayout layout_of(const Stage& mesh, const front::RecordFormat& format) {
  const spirv::Reflection& reflection = mesh.reflection();
  const SlotSet read = words_read_from(format);
  return {.primitive_words = mesh.slots().primitive_outputs & read,
          .vertex_words = mesh.slots().outputs & read,
          .primitive_plane_bytes = plane_bytes(reflection.modes.output_primitives),
          .vertex_plane_bytes = plane_bytes(reflection.modes.output_vertices),
          .corners_each = front::corners_of(reflection.modes.output_primitive),
          .cull_planes = reflection.output_words(spirv::BuiltIn::CullPrimitive) != 0 ? 1U : 0U};
}

std::span<const PrimitiveWord> list_primitive_words(const OutputLayout& layout, const front::RecordFormat& format,
                                                    Arena& arena) {
  std::vector<PrimitiveWord> words;
  const auto add = [&](uint32_t slot, uint32_t record_offset) {
    if (layout.primitive_words.has(slot)) words.push_back({layout.primitive_plane(slot), record_offset});
  };
  for (uint32_t word = 0; word < format.varyings.word_count(); ++word) {
    add(format.varyings.slot_of_word[word], sizeof(WindowPosition) + word * kWordBytes);
  }
  // The projection writes the viewport.
  format.words.for_each([&](uint32_t slot) {
    if (slot != kViewportSlot) add(slot, format.offset_bytes(slot));
  });
  return arena.copy(words.data(), words.size());
}

void plan_task_stage(Stage& task, const spirv::Resources* resources, Plan& plan) {
  constexpr uint32_t kNoState = 0;
  plan.task = &task.workgroup_code_for(routine::key_bytes(kNoState), resources,
                                       [&](std::span<const uint32_t> key, const compute::RoutineForm& form) {
                                         return build_task_routine({task.shader(), key}, form);
                                       });
  plan.depends_on_descriptors |= task.shader().key_words() != 0;
  plan.written_payload_bytes = task.reflection().task_payload_bytes;
}

void plan_mesh_stage(Stage& mesh, const spirv::Resources* resources, Plan& plan) {
  plan.mesh = &mesh.workgroup_code_for(routine::key_bytes(plan.layout), resources,
                                       [&](std::span<const uint32_t> key, const compute::RoutineForm& form) {
                                         return build_mesh_routine({mesh.shader(), key}, plan.layout, form);
                                       });
  plan.depends_on_descriptors |= mesh.shader().key_words() != 0;
  plan.payload_bytes = std::max(plan.written_payload_bytes, mesh.reflection().task_payload_bytes);
  plan.max_vertices = mesh.reflection().modes.output_vertices;
  plan.max_primitives = mesh.reflection().modes.output_primitives;
  plan.workgroups_per_batch =
      kBatchSize / std::max({plan.max_vertices, plan.max_primitives, plan.mesh->plan.invocations});
}

void plan_projection(Stage& mesh, const front::RecordFormat& format, Arena& arena, Plan& plan) {
  const OutputLayout& layout = plan.layout;
  const auto plane_of = [&](uint32_t slot) {
    return layout.primitive_words.has(slot) ? layout.primitive_plane(slot) : 0;
  };
  plan.primitive_id_plane = plane_of(kPrimitiveIdSlot);
  plan.viewport_plane = plane_of(kViewportSlot);
  plan.primitive_words = list_primitive_words(layout, format, arena);
  plan.record_bytes = format.stride_bytes();
  const ProjectionKey key{layout, format};
  plan.projection = &mesh.routine_for(
      routine::key_bytes(key), nullptr,
      [&](ir::Builder& builder, std::span<const uint32_t>) { emit_projection(builder, {mesh.shader(), {}}, key); });
}

}  // namespace

const Plan& make_plan(const DrawBindings& bindings, Arena& arena) {
  Stage& mesh = *bindings.stages[ShaderStage::Mesh];
  const front::Plan& front = front::make_mesh_output_plan(bindings, arena);
  Plan& plan = *arena.make<Plan>();
  plan.output = front.output;
  plan.layout = layout_of(mesh, front.last_format);
  plan.output_bytes = plan.layout.size_bytes();
  if (Stage* task = bindings.stages[ShaderStage::Task]) plan_task_stage(*task, bindings.resources, plan);
  plan_mesh_stage(mesh, bindings.resources, plan);
  if (!plan.output.discards) plan_projection(mesh, front.last_format, arena, plan);
  return plan;
}

}  // namespace scoria::raster::mesh
