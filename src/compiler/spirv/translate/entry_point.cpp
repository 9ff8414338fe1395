#include "compiler/spirv/translate/entry_point.h"

#include "compiler/spirv/translate/checks/poison.h"
#include "compiler/spirv/translate/checks/probes.h"
#include "compiler/spirv/translate/flow/control_flow.h"
#include "compiler/spirv/translate/matrix/matrices.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/memory/stage_io.h"
#include "compiler/spirv/translate/rays/shader_calls.h"

namespace scoria::spirv {

void translate_shader(Translator& translator) {
  const Specialised& shader = translator.shader();
  std::optional<Probes> probes;
  if (Probes::are_needed(translator)) probes.emplace(translator);
  std::optional<Matrices> matrices;
  if (shader.matrix_lifetimes) matrices.emplace(translator);
  for (const Instruction variable : shader.private_variables) {
    translator.begin_instruction(variable);
    declare_private(translator, variable);
  }
  declare_outputs(translator);
  poison_outputs(translator);
  if (is_ray_stage(shader.stage)) receive_call_variables(translator);
  translate_entry_function(translator, shader.function);
  translator.enter(nullptr);
  return_payload(translator);
  if (probes) probes->end();
  // A geometry shader writes its outputs at each OpEmitVertex instead.
  if (shader.stage != ShaderStage::Geometry) write_outputs(translator, std::nullopt);
  if (translator.usage().reflection.discards) translator.environment().set_discarded(translator.is_discarded());
}

}  // namespace scoria::spirv
