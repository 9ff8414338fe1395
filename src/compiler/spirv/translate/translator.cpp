#include "compiler/spirv/translate/translator.h"

#include <utility>

#include "base/error.h"
#include "compiler/spirv/limits.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "runtime/ray_call.h"
#include "runtime/routine_context.h"

namespace scoria::spirv {

Translator::Translator(const Specialised& shader, ir::Builder& builder, Environment& environment,
                       std::span<const uint32_t> key, const Trial* trial)
    : Values(shader.binary, shader.types, shader.float_modes),
      shader_(shader),
      builder_(builder),
      environment_(environment),
      key_(key),
      trial_(trial),
      inlined_instructions_(kMaxInlinedInstructions, shader.binary),
      ir_instructions_(kMaxIrInstructions, shader.binary),
      counted_ir_instructions_(builder.instruction_count()) {
  inherit(shader.constants);
  if (is_ray_stage(shader.stage)) ray_block_ = builder.scratch(sizeof(runtime::RayBlock));
  if (shader.stage == ShaderStage::Fragment && (trial != nullptr || usage().reflection.discards)) {
    discarded_.emplace(builder, false);
  }
}

void Translator::reflect(bool Reflection::* flag) const {
  if (trial_ != nullptr) trial_->usage.reflection.*flag = true;
}

ir::Value Translator::call_back(Id function, std::span<const Operand> arguments) {
  require(!std::exchange(is_in_callback_, true), "a function that a matrix instruction calls has one itself");
  const Block* const caller = block();
  const Site site = site_;
  const Operand result = inliner_(function, arguments);
  enter(caller);
  site_ = site;
  is_in_callback_ = false;
  require(result.type->is_number() && result.scalars.size() == 1,
          "a function that a matrix instruction calls returns no number");
  return result.scalars[0];
}

std::vector<const Type*> Translator::parameter_types(Id id) const {
  const Function& function = binary().function(id);
  require(function.block_count != 0, "a function has no body");
  std::vector<const Type*> types;
  for (const Instruction instruction : binary().between(function.site, binary().blocks()[function.first_block].first)) {
    if (instruction.opcode() == spv::OpFunctionParameter) types.push_back(&result_type(instruction));
  }
  return types;
}

void Translator::begin_instruction(Instruction instruction) {
  site_ = binary().site_of(instruction);
  inlined_instructions_.spend(1);
  const uint32_t emitted = builder_.instruction_count();
  ir_instructions_.spend(emitted - std::exchange(counted_ir_instructions_, emitted));
}

void Translator::count_private_variable(const Type& type) {
  if (type.scalar_count > kSmallVariableScalars) private_bytes_ += uint64_t{type.scalar_count} * sizeof(uint32_t);
  if (private_bytes_ > kMaxPrivateBytes) fail_unsupported("its variables take more than %u bytes", kMaxPrivateBytes);
  count_walk(type);
}

uint32_t Translator::next_allocation_entry() { return allocation_entries_++ % runtime::kRecentAllocationCount; }

ir::Value Translator::unknown(ir::Type type) {
  if (type == ir::Type::Bool) return ir::U32(unknown(ir::Type::I32)) != 0;
  return builder_.load({builder_.arguments(), ir::kVolatile, {}}, unknown_count_++, type, 1)[0];
}

ir::U32 Translator::slot() const {
  if (!is_ray_stage(shader_.stage)) return stage_index(shader_.stage);
  return builder_.load<ir::U32>(ir::Memory::constant(environment_.ray_arguments()),
                                offsetof(runtime::RayArguments, slot));
}

const IoWord& Translator::access_word(uint32_t word) const {
  if (trial_ != nullptr) trial_->usage.accessed_words[word] = true;
  return shader_.interface.words()[word].io;
}

ir::Value Translator::implied_input(BuiltIn built_in, uint32_t component) const {
  return environment_.input(access_word(shader_.interface.implied_input(built_in, component)), {});
}

ir::Bool Translator::is_helper() const {
  if (shader_.stage != ShaderStage::Fragment) return false;
  const ir::Bool from_start(implied_input(BuiltIn::HelperInvocation));
  return trial_ != nullptr || usage().demotes ? from_start | is_discarded() : from_start;
}

void Translator::unless_helper(FunctionRef<void()> body) const { builder_.when(!is_helper(), body); }

void Translator::discard(bool demotes) {
  require(discarded_.has_value(), "only a fragment shader can discard");
  reflect(&Reflection::discards);
  if (trial_ != nullptr && demotes) trial_->usage.demotes = true;
  discarded_->set(true);
}

// A pointer to a global variable is made anew at each use, since it may need descriptors loaded.
Operand Translator::materialise(Id id) {
  const Instruction definition = binary().definition(id);
  if (!declares_variable(definition.opcode())) return Values::materialise(id);
  return pointer_operand(*this, result_type(definition), global_pointer(*this, definition));
}

}  // namespace scoria::spirv
