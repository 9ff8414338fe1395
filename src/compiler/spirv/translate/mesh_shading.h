#pragma once

#include <span>

#include "compiler/spirv/translate/translator.h"

// What task and mesh shaders have beyond compute shaders, their outputs aside.
namespace scoria::spirv {

// Throws Error if the mesh has no kind of primitive, or is too large.
void check_mesh_modes(const ExecutionModes& modes);

// Finds the payload among the entry point's variables, and gives it its place. Call it before the trial.
void reserve_task_payload(Specialised& shader, std::span<const Id> variables);

void translate_emit_mesh_tasks(Translator& translator, Instruction instruction);
void translate_set_mesh_outputs(Translator& translator, Instruction instruction);

}  // namespace scoria::spirv
