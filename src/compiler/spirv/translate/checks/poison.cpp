#include "compiler/spirv/translate/checks/poison.h"

#include <algorithm>

#include "base/settings.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/memory/stage_io.h"

namespace scoria::spirv {
namespace {

// A pointer that is not an address stays null: its limit is what keeps it safe.
uint64_t poison_bits(const Type& scalar) {
  switch (scalar.kind) {
    case TypeKind::Bool: return UINT32_MAX;
    case TypeKind::Int: return Integers(scalar).all_ones();
    case TypeKind::Float: return *from_bits(scalar, Integers(scalar.bits).constant(UINT64_MAX)).constant_bits();
    case TypeKind::CooperativeMatrix: return poison_bits(*scalar.element);
    default: return scalar.is_physical_pointer() ? UINT64_MAX : 0;
  }
}

// Built-ins are left out, as most have a meaning for a shader that never writes them.
bool is_poisoned_output(Translator& translator, const InterfaceVariable& variable) {
  const std::span<const InterfaceWord> words = translator.shader().interface.words();
  return variable.is_output && !variable.scalars.empty() &&
         !translator.binary().definition(variable.id).has(OpVariable::kInitializer) &&
         std::ranges::all_of(variable.scalars, [&](const InterfaceScalar& scalar) {
           return scalar.word != kNoWord && words[scalar.word].io.built_in == BuiltIn::None;
         });
}

Scalars poison_of(Translator& translator, const InterfaceVariable& variable) {
  const std::span<ir::Value> values = translator.allocate(variable.scalars.size());
  for (size_t index = 0; index < values.size(); ++index) {
    const Type& type = *variable.scalars[index].type;
    values[index] = ir::Value::constant(ir_type(type), poison_bits(type));
  }
  return values;
}

// A mesh's outputs are filled before its workgroup starts, but only those that the shader accesses have any memory.
void keep_words(Translator& translator, const InterfaceVariable& variable) {
  for (const InterfaceScalar& scalar : variable.scalars) {
    translator.access_word(scalar.word);
    if (scalar.type->bits == 64) translator.access_word(scalar.word + 1);
  }
}

// Each invocation fills its own vertex, and all of them the patch's outputs.
void poison_shared_output(Translator& translator, const InterfaceVariable& variable) {
  Pointer pointer = pointer_of(translator, variable.id);
  if (variable.per_vertex) {
    pointer = element_pointer(translator, pointer, ir::U32(translator.implied_input(BuiltIn::InvocationId)));
  }
  store_interface(translator, pointer, poison_of(translator, variable));
}

}  // namespace

std::vector<uint64_t> poison_of_leaves(const Type& type) {
  std::vector<uint64_t> bits;
  if (!settings().poison) return bits;
  const auto visit = [&](const Type* part) -> uint32_t {
    if (part->scalar_count == 0) return 0;
    if (part->kind == TypeKind::Struct) return part->child_count();
    if (part->kind == TypeKind::Array || part->kind == TypeKind::Matrix) return 1;
    bits.insert(bits.end(), part->scalar_count, poison_bits(part->component()));
    return 0;
  };
  walk_tree(&type, visit, [](const Type* part, uint32_t index) {
    return part->kind == TypeKind::Struct ? part->members[index].type : part->element;
  });
  return bits;
}

void poison_outputs(Translator& translator) {
  if (!settings().poison) return;
  const bool shares_outputs = translator.shader().stage == ShaderStage::TessControl;
  bool needs_barrier = false;
  for (const InterfaceVariable& variable : translator.shader().interface.variables()) {
    if (!is_poisoned_output(translator, variable)) continue;
    if (translator.shader().stage == ShaderStage::Mesh) {
      keep_words(translator, variable);
    } else if (shares_outputs) {
      poison_shared_output(translator, variable);
      needs_barrier = true;
    } else if (translator.trial() != nullptr) {
      note_output_store(translator, pointer_of(translator, variable.id));
    }
  }
  if (!needs_barrier) return;
  translator.reflect(&Reflection::has_barriers);
  translator.environment().barrier();
}

void poison_emitted_outputs(Translator& translator, uint32_t stream) {
  if (!settings().poison) return;
  const Interface& interface = translator.shader().interface;
  for (const InterfaceVariable& variable : interface.variables()) {
    if (!is_poisoned_output(translator, variable) || interface.words()[variable.scalars[0].word].io.stream != stream) {
      continue;
    }
    store_private(translator, pointer_of(translator, variable.id), poison_of(translator, variable), 0);
  }
}

}  // namespace scoria::spirv
