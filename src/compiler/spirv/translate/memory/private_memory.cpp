#include "compiler/spirv/translate/memory/private_memory.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/assert.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/checks/poison.h"
#include "compiler/spirv/translate/matrix/matrices.h"
#include "compiler/spirv/translate/memory/byte_memory.h"
#include "compiler/spirv/translate/memory/pointers.h"
#include "compiler/spirv/translate/memory/stage_io.h"
#include "compiler/spirv/translate/rays/queries.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;

// A longer array is cleared by a loop, which keeps it in memory even if its indices turn out constant.
constexpr uint32_t kMaxUnrolledClear = 256;
// A table of more elements is read from memory, rather than chosen from by comparisons.
constexpr uint32_t kMaxSelectedElements = 8;

bool shares_leaves(const Type& type) { return type.kind == TypeKind::Array || type.kind == TypeKind::Matrix; }

void add_leaves(Translator& translator, const Type& whole, std::span<Leaf> leaves) {
  ir::Builder& builder = translator.builder();
  struct Part {
    const Type* type;
    uint32_t length;  // the product of the lengths of the arrays and matrices around it
  };
  size_t next = 0;
  const auto visit = [&](const Part& part) -> uint32_t {
    if (part.type->scalar_count == 0) return 0;
    if (shares_leaves(*part.type)) return 1;
    if (part.type->kind == TypeKind::Struct) return part.type->child_count();
    if (part.type->kind == TypeKind::CooperativeMatrix) {
      leaves[next++] = {translator.matrices()->allocate(*part.type, part.length), part.length, ir::Type::I64,
                        part.type};
      return 0;
    }
    for_each_scalar(*part.type, [&](ir::Type scalar) {
      const uint32_t variable = part.length > 1 ? builder.add_array(scalar, part.length) : builder.add_variable(scalar);
      leaves[next++] = {variable, part.length, scalar};
    });
    return 0;
  };
  walk_tree(Part{&whole, 1}, visit, [](const Part& part, uint32_t index) {
    const Type& type = *part.type;
    return shares_leaves(type) ? Part{type.element, part.length * type.length}
                               : Part{type.members[index].type, part.length};
  });
  SCORIA_ASSERT(next == leaves.size());
}

Value get(Translator& translator, const Leaf& leaf, const U32& element) {
  if (leaf.matrix != nullptr) return translator.matrices()->in_variable(leaf, element).offset;
  ir::Builder& builder = translator.builder();
  return leaf.length > 1 ? builder.get(leaf.variable, element) : builder.get(leaf.variable);
}

void set(Translator& translator, const Leaf& leaf, const U32& element, const Value& value) {
  if (leaf.matrix != nullptr) {
    Matrices& matrices = *translator.matrices();
    return matrices.copy(matrices.in_variable(leaf, element), matrices.from_scalar(*leaf.matrix, value));
  }
  ir::Builder& builder = translator.builder();
  leaf.length > 1 ? builder.set(leaf.variable, element, value) : builder.set(leaf.variable, value);
}

void fill(Translator& translator, const Leaf& leaf, const Value& value) {
  if (leaf.length > (leaf.matrix != nullptr ? 1 : kMaxUnrolledClear)) {
    translator.builder().for_range(0, leaf.length, [&](const U32& element) { set(translator, leaf, element, value); });
    return;
  }
  for (uint32_t element = 0; element < leaf.length; ++element) set(translator, leaf, element, value);
}

bool is_matrix_component(const Pointer& pointer) {
  return pointer.component.is_set() && pointer.leaves[0].matrix != nullptr;
}

// With the index of the element that the invocation has as that component.
std::pair<Matrix, U32> matrix_component(Translator& translator, const Pointer& pointer) {
  Matrices& matrices = *translator.matrices();
  const Matrix matrix = matrices.in_variable(pointer.leaves[0], pointer.offset);
  return {matrix, matrices.index_of_component(*matrix.type, pointer.component)};
}

// Gives the leaf and the element of it that hold each scalar that is pointed to, in the order of the scalars.
void for_each_scalar_place(const Pointer& pointer, FunctionRef<void(const Leaf&, const U32&)> visit) {
  struct Part {
    const Type* type;
    std::span<const Leaf> leaves;
    U32 element;
  };
  const auto visit_part = [&](const Part& part) -> uint32_t {
    if (part.type->scalar_count == 0) return 0;
    if (shares_leaves(*part.type) || part.type->kind == TypeKind::Struct) return part.type->child_count();
    for (const Leaf& leaf : part.leaves.first(part.type->leaf_count)) visit(leaf, part.element);
    return 0;
  };
  walk_tree(Part{pointer.type, pointer.leaves, pointer.offset}, visit_part, [](const Part& part, uint32_t index) {
    const Type& type = *part.type;
    if (shares_leaves(type)) return Part{type.element, part.leaves, part.element * type.length + index};
    const Member& member = type.members[index];
    return Part{member.type, part.leaves.subspan(member.first_leaf), part.element};
  });
}

// In a trial, finds the variables that only ever hold one constant.
void note_store(Translator& translator, const Pointer& pointer, Id source) {
  const Instruction variable = translator.binary().definition(pointer.variable);
  if (variable[OpVariable::kStorageClass] == spv::StorageClassOutput) return note_output_store(translator, pointer);
  VariableUse& use = translator.trial()->usage.variables[pointer.variable];
  const bool is_whole = pointer.type == translator.result_type(variable).element;
  const bool is_constant = source != 0 && translator.shader().constants.has(source);
  if (is_whole && is_constant && (use.stored_constant == 0 || use.stored_constant == source)) {
    use.stored_constant = source;
  } else {
    use.is_otherwise_written = true;
  }
}

// Compilers index a constant array by copying it to a variable first. Nothing may read such a variable before the copy,
// so it can hold the constant from the start.
Id table_constant(Translator& translator, Id variable) {
  if (translator.trial() != nullptr || std::ranges::count(translator.shader().incoming_payloads, variable) != 0)
    return 0;
  const auto found = translator.usage().variables.find(variable);
  if (found == translator.usage().variables.end()) return 0;
  const VariableUse& use = found->second;
  return use.has_computed_index && !use.is_otherwise_written ? use.stored_constant : 0;
}

// Returns false if the type holds a pointer.
bool write_packed(const Type& whole, Scalars scalars, std::byte* bytes) {
  bool has_pointer = false;
  for_each_part(whole, [&](const TypePart& part) {
    const Type& type = *part.type;
    has_pointer |= type.kind == TypeKind::Pointer;
    if (type.is_number() || type.kind == TypeKind::Bool) {
      const uint64_t bits = to_bits(type, scalars[part.first_scalar]).constant_bits().value_or(0);
      std::memcpy(bytes + part.packed_offset_bytes, &bits, type.packed_bytes);
    }
    return true;
  });
  return !has_pointer;
}

Pointer table_pointer(Translator& translator, const Type& type, Id constant) {
  const Scalars scalars = translator.scalars(constant, type.scalar_count);
  if (type.scalar_count > kMaxSelectedElements * type.leaf_count) {
    std::vector<std::byte> bytes(type.packed_bytes);
    if (write_packed(type, scalars, bytes.data())) {
      Pointer pointer = constant_bytes(type, translator.builder().constant_data(bytes), type.packed_bytes);
      pointer.is_packed = true;
      pointer.table = scalars;
      return pointer;
    }
  }
  return {.space = Space::Table, .type = &type, .whole_type = &type, .table = scalars};
}

}  // namespace

void declare_private(Translator& translator, Instruction variable) {
  const Type& pointer_type = translator.result_type(variable);
  require(pointer_type.kind == TypeKind::Pointer && pointer_type.element != nullptr, "a variable is not a pointer");
  const Type& type = *pointer_type.element;
  if (type.innermost().kind == TypeKind::RayQuery) return declare_ray_queries(translator, variable);
  if (const Id constant = table_constant(translator, variable.result()); constant != 0 && !type.has_matrices) {
    const auto [table, is_new] = translator.tables().try_emplace(constant);
    if (is_new) table->second = table_pointer(translator, type, constant);
    return define_pointer(translator, variable, table->second);
  }

  translator.count_private_variable(type);
  const std::span<Leaf> leaves = translator.make_array<Leaf>(type.leaf_count);
  add_leaves(translator, type, leaves);
  const Pointer pointer{.space = Space::Private, .type = &type, .variable = variable.result(), .leaves = leaves};
  define_pointer(translator, variable, pointer);
  if (const Id initialiser = variable.word_or(OpVariable::kInitializer, 0); initialiser != 0) {
    store_private(translator, pointer, translator.scalars(initialiser, type.scalar_count), initialiser);
  } else if (!type.has_matrices || !translator.matrices()->lifetimes().is_set_before_use(variable.result())) {
    const std::vector<uint64_t> poison = poison_of_leaves(type);
    for (size_t index = 0; index < leaves.size(); ++index) {
      fill(translator, leaves[index], Value::constant(leaves[index].type, poison.empty() ? 0 : poison[index]));
    }
  }
}

Pointer copy_private(Translator& translator, const Pointer& original, Scalars scalars) {
  const Type& type = *original.type;
  translator.count_private_variable(type);
  const std::span<Leaf> leaves = translator.make_array<Leaf>(type.leaf_count);
  add_leaves(translator, type, leaves);
  const Pointer copy{.space = Space::Private,
                     .type = &type,
                     .variable = original.variable,
                     .leaves = leaves,
                     .is_stored = translator.make_array<bool>(1).data()};
  store_private(translator, copy, scalars, 0);
  *copy.is_stored = false;
  return copy;
}

void load_private(Translator& translator, const Pointer& pointer, std::span<Value> result) {
  if (is_matrix_component(pointer)) {
    const auto [matrix, index] = matrix_component(translator, pointer);
    result[0] = translator.matrices()->read(matrix, index);
    return;
  }
  if (pointer.component.is_set()) {
    for (uint32_t index = 0; index < pointer.leaves.size(); ++index) {
      const Value candidate = get(translator, pointer.leaves[index], pointer.offset);
      result[0] = index == 0 ? candidate : choose(pointer.component == index, candidate, result[0]);
    }
    return;
  }
  size_t next = 0;
  for_each_scalar_place(pointer,
                        [&](const Leaf& leaf, const U32& element) { result[next++] = get(translator, leaf, element); });
}

void store_private(Translator& translator, const Pointer& pointer, Scalars scalars, Id source) {
  if (pointer.is_stored != nullptr) {
    *pointer.is_stored = true;
  } else if (translator.trial() != nullptr) {
    note_store(translator, pointer, source);
  }
  if (is_matrix_component(pointer)) {
    const auto [matrix, index] = matrix_component(translator, pointer);
    return translator.matrices()->write(matrix, index, scalars[0]);
  }
  if (pointer.component.is_set()) {
    for (uint32_t index = 0; index < pointer.leaves.size(); ++index) {
      const Leaf& leaf = pointer.leaves[index];
      set(translator, leaf, pointer.offset,
          choose(pointer.component == index, scalars[0], get(translator, leaf, pointer.offset)));
    }
    return;
  }
  size_t next = 0;
  for_each_scalar_place(pointer,
                        [&](const Leaf& leaf, const U32& element) { set(translator, leaf, element, scalars[next++]); });
}

void load_table(const Pointer& pointer, std::span<Value> result) {
  for_each_target(pointer, [&](uint32_t first, const ir::Bool& is_target) {
    for (size_t index = 0; index < result.size(); ++index) {
      const Value& candidate = pointer.table[first + index];
      result[index] = result[index].is_set() ? choose(is_target, candidate, result[index]) : candidate;
    }
  });
}

}  // namespace scoria::spirv
