#include "compiler/spirv/translate/memory/stage_io.h"

#include <spirv/unified1/GLSL.std.450.h>

#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/private_memory.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;

bool shares_outputs(const Translator& translator) {
  return translator.shader().stage == ShaderStage::TessControl || translator.shader().stage == ShaderStage::Mesh;
}

U32 subgroup_mask(ir::Builder& builder, spv::BuiltIn built_in) {
  const uint32_t all = ~0U >> (32 - builder.lanes());
  const U32 own = U32(1) << builder.lane_index();
  const U32 below = own - 1;
  switch (built_in) {
    case spv::BuiltInSubgroupEqMask: return own;
    case spv::BuiltInSubgroupLtMask: return below;
    case spv::BuiltInSubgroupLeMask: return below | own;
    case spv::BuiltInSubgroupGeMask: return below ^ all;
    default: return (below | own) ^ all;
  }
}

U32 computed_built_in(Translator& translator, spv::BuiltIn built_in, uint32_t component) {
  switch (built_in) {
    case spv::BuiltInWorkgroupSize: return translator.shader().modes.workgroup_size[component % 3];
    case spv::BuiltInDeviceIndex: return 0;
    default: break;
  }
  translator.reflect(&Reflection::reads_lane_built_ins);
  switch (built_in) {
    case spv::BuiltInSubgroupSize: return translator.builder().lanes();
    case spv::BuiltInSubgroupLocalInvocationId: return translator.builder().lane_index();
    default: return component == 0 ? subgroup_mask(translator.builder(), built_in) : U32(0);
  }
}

Value as_type(const Value& word, ir::Type type) {
  return word.type() == type ? word : ir::convert(ir::Op::Bitcast, type, word);
}

Value read_scalar(Translator& translator, const InterfaceScalar& scalar, FunctionRef<Value(const IoWord&)> read_word) {
  const Type& type = *scalar.type;
  if (scalar.computed)
    return Integers(type).from_unsigned(computed_built_in(translator, *scalar.computed, scalar.component));
  if (scalar.word == kNoWord) return Value::constant(ir_type(type), 0);
  const IoWord& word = translator.access_word(scalar.word);
  if (word.built_in == BuiltIn::HelperInvocation) return translator.is_helper();
  if (word.built_in == BuiltIn::ViewIndex && translator.shader().view_is_device_index) return U32(0);
  const Value first = read_word(word);
  if (type.kind == TypeKind::Bool) return ir::Bool(first);
  if (type.bits == 64) {
    const Value second = read_word(translator.access_word(scalar.word + 1));
    return from_bits(type, join_words(as_type(first, ir::Type::I32), as_type(second, ir::Type::I32)));
  }
  const Value number = as_type(first, ir_type(type));
  return type.kind == TypeKind::Float ? Floats(type.bits, {}).round(number) : Integers(type).truncate(number);
}

void write_scalar(Translator& translator, const InterfaceScalar& scalar, const U32& vertex, const Value& value) {
  if (scalar.word == kNoWord) return;
  const Type& type = *scalar.type;
  ir::expect_type(value, ir_type(type));
  const auto write = [&](uint32_t word, const Value& bits) {
    translator.environment().set_output(translator.access_word(word), vertex, bits);
  };
  if (type.bits == 64) {
    write(scalar.word, low_word(to_bits(type, value)));
    write(scalar.word + 1, high_word(to_bits(type, value)));
  } else {
    write(scalar.word, type.is_signed ? Integers(type).sign_extend(value) : value);
  }
}

void read_targets(Translator& translator, const Pointer& pointer, std::span<Value> result,
                  FunctionRef<Value(const IoWord&)> read_word) {
  for_each_target(pointer, [&](uint32_t first, const ir::Bool& is_target) {
    for (size_t index = 0; index < result.size(); ++index) {
      const Value candidate = read_scalar(translator, pointer.interface->scalars[first + index], read_word);
      result[index] = result[index].is_set() ? choose(is_target, candidate, result[index]) : candidate;
    }
  });
}

bool spans_vertices(const Pointer& pointer) { return pointer.interface->per_vertex && !pointer.vertex.is_set(); }

// Each invocation initialises its own vertex. All of them initialise a per-patch output or a mesh, with the same value.
void initialise_shared_output(Translator& translator, const InterfaceVariable& variable, Id initialiser) {
  Pointer pointer = pointer_of(translator, variable.id);
  const Scalars scalars = translator.scalars(initialiser, pointer.type->scalar_count);
  if (!variable.per_vertex || translator.shader().stage == ShaderStage::Mesh)
    return store_interface(translator, pointer, scalars);
  const U32 own = U32(as_type(translator.implied_input(BuiltIn::InvocationId), ir::Type::I32));
  const std::span<Value> own_scalars = translator.allocate(variable.scalars.size());
  const Pointer table{.space = Space::Table, .type = pointer.type, .whole_type = pointer.type, .table = scalars};
  load_table(element_pointer(translator, table, own), own_scalars);
  store_interface(translator, element_pointer(translator, pointer, own), own_scalars);
}

}  // namespace

void declare_outputs(Translator& translator) {
  bool needs_barrier = false;
  for (const InterfaceVariable& variable : translator.shader().interface.variables()) {
    if (!variable.is_output) continue;
    const Instruction declaration = translator.binary().definition(variable.id);
    if (!shares_outputs(translator)) {
      declare_private(translator, declaration);
    } else if (const Id initialiser = declaration.word_or(OpVariable::kInitializer, 0); initialiser != 0) {
      initialise_shared_output(translator, variable, initialiser);
      needs_barrier = true;
    }
  }
  if (!needs_barrier) return;
  translator.reflect(&Reflection::has_barriers);
  translator.environment().barrier();
}

void write_outputs(Translator& translator, std::optional<uint32_t> stream) {
  // A trial does not know yet which words are accessed.
  if (shares_outputs(translator) || translator.trial() != nullptr) return;
  const Interface& interface = translator.shader().interface;
  for (const InterfaceVariable& variable : interface.variables()) {
    if (!variable.is_output) continue;
    const std::span<Value> values = translator.allocate(variable.scalars.size());
    load_private(translator, pointer_of(translator, variable.id), values);
    for (size_t index = 0; index < values.size(); ++index) {
      const InterfaceScalar& scalar = variable.scalars[index];
      if (scalar.word == kNoWord) continue;
      const IoWord& word = interface.words()[scalar.word].io;
      if (word.accessed && word.stream == stream.value_or(word.stream))
        write_scalar(translator, scalar, {}, values[index]);
    }
  }
}

void note_output_store(Translator& translator, const Pointer& pointer) {
  const Leaf* first_leaf = pointer_of(translator, pointer.variable).leaves.data();
  const auto first = static_cast<uint32_t>(pointer.leaves.data() - first_leaf);
  for (const InterfaceScalar& scalar : translator.shader().interface.variable(pointer.variable).scalars) {
    if (scalar.word == kNoWord || scalar.leaf - first >= pointer.leaves.size()) continue;
    translator.access_word(scalar.word);
    if (scalar.type->bits == 64) translator.access_word(scalar.word + 1);
  }
}

void load_interface(Translator& translator, const Pointer& pointer, std::span<Value> result) {
  if (result.empty()) return;
  if (spans_vertices(pointer)) {
    const size_t count = pointer.interface->scalars.size();
    for (uint32_t vertex = 0; vertex < pointer.type->length; ++vertex) {
      load_interface(translator, element_pointer(translator, pointer, vertex), result.subspan(vertex * count, count));
    }
    return;
  }
  Environment& environment = translator.environment();
  read_targets(translator, pointer, result, [&](const IoWord& word) {
    return pointer.interface->is_output ? environment.output(word, pointer.vertex)
                                        : environment.input(word, pointer.vertex);
  });
}

void store_interface(Translator& translator, const Pointer& pointer, Scalars scalars) {
  require(pointer.interface->is_output, "it stores to an input");
  if (scalars.empty()) return;
  if (spans_vertices(pointer)) {
    const size_t count = pointer.interface->scalars.size();
    for (uint32_t vertex = 0; vertex < pointer.type->length; ++vertex) {
      store_interface(translator, element_pointer(translator, pointer, vertex), scalars.subspan(vertex * count, count));
    }
    return;
  }
  for_each_target(pointer, [&](uint32_t first, const ir::Bool& is_target) {
    translator.builder().when(is_target, [&] {
      for (size_t index = 0; index < scalars.size(); ++index) {
        write_scalar(translator, pointer.interface->scalars[first + index], pointer.vertex, scalars[index]);
      }
    });
  });
}

void translate_interpolation(Translator& translator, Instruction instruction) {
  const Pointer pointer = pointer_of(translator, instruction[GlslInterpolate::kInterpolant]);
  require(pointer.space == Space::Interface && translator.shader().stage == ShaderStage::Fragment,
          "only a fragment shader's inputs can be interpolated");
  require(!pointer.interface->per_vertex, "a per-vertex input cannot be interpolated");
  InterpolationPoint point;
  if (instruction[OpExtInst::kInstruction] == GLSLstd450InterpolateAtSample) {
    point.kind = InterpolationPoint::Kind::Sample;
    point.sample = translator.index(instruction[GlslInterpolate::kSample]);
  } else if (instruction[OpExtInst::kInstruction] == GLSLstd450InterpolateAtOffset) {
    const Scalars offset = translator.scalars(instruction[GlslInterpolate::kOffset], 2);
    point.kind = InterpolationPoint::Kind::Offset;
    point.offset_x = ir::F32(offset[0]);
    point.offset_y = ir::F32(offset[1]);
  }
  translator.reflect(&Reflection::interpolates_explicitly);
  Environment& environment = translator.environment();
  const std::span<Value> result = translator.allocate(pointer.type->scalar_count);
  read_targets(translator, pointer, result, [&](const IoWord& word) -> Value {
    return word.interpolation == Interpolation::Flat ? environment.input(word, {})
                                                     : environment.interpolate(word, point);
  });
  translator.define(instruction, result);
}

}  // namespace scoria::spirv
