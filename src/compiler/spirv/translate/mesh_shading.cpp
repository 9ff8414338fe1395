#include "compiler/spirv/translate/mesh_shading.h"

#include <algorithm>

#include "base/error.h"
#include "compiler/spirv/limits.h"

namespace scoria::spirv {

void check_mesh_modes(const ExecutionModes& modes) {
  require(modes.output_primitive != Primitive::Unspecified, "a mesh shader names no kind of primitive");
  if (std::max(modes.output_vertices, modes.output_primitives) > kMaxMeshOutputs) {
    fail_invalid("a mesh of %u vertices and %u primitives is past the limit of %u", modes.output_vertices,
                 modes.output_primitives, kMaxMeshOutputs);
  }
}

void reserve_task_payload(Specialised& shader, std::span<const Id> variables) {
  Reflection& reflection = shader.usage.reflection;
  for (const Id id : variables) {
    const Instruction variable = shader.binary.definition(id);
    if (variable[OpVariable::kStorageClass] != spv::StorageClassTaskPayloadWorkgroupEXT) continue;
    const Type& pointer = shader.types[variable.result_type()];
    require(pointer.kind == TypeKind::Pointer && pointer.element != nullptr, "a variable is not a pointer");
    const uint32_t size_bytes = pointer.element->packed_bytes;
    if (size_bytes > kMaxWorkgroupBytes) fail_unsupported("more than %u bytes of task payload", kMaxWorkgroupBytes);
    reflection.task_payload_bytes = std::max(reflection.task_payload_bytes, size_bytes);
    if (shader.stage != ShaderStage::Task) continue;
    shader.usage.workgroup_offsets[id] = 0;
    reflection.workgroup_memory_bytes = reflection.task_payload_bytes;
  }
}

// It is also a barrier, but needs none: the payload is read only when the whole workgroup has ended.
void translate_emit_mesh_tasks(Translator& translator, Instruction instruction) {
  const auto count = [&](uint32_t axis) { return translator.index(instruction[OpEmitMeshTasks::kCounts + axis]); };
  translator.environment().launch_mesh_workgroups({count(0), count(1), count(2)});
}

void translate_set_mesh_outputs(Translator& translator, Instruction instruction) {
  translator.environment().set_mesh_counts(translator.index(instruction[OpSetMeshOutputs::kVertexCount]),
                                           translator.index(instruction[OpSetMeshOutputs::kPrimitiveCount]));
}

}  // namespace scoria::spirv
