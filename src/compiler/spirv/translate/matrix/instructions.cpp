// Decides where the result of each matrix instruction goes, and treats matrices as parts of other values.

#include "compiler/spirv/translate/matrix/instructions.h"

#include <algorithm>

#include "base/error.h"
#include "base/settings.h"
#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/checks/index_probes.h"
#include "compiler/spirv/translate/flow/phis.h"
#include "compiler/spirv/translate/matrix/operations.h"
#include "compiler/spirv/translate/matrix/sizes.h"
#include "compiler/spirv/translate/memory/pointers.h"

namespace scoria::spirv {
namespace {

using ir::Value;

bool is_matrix(const Type& type) { return type.kind == TypeKind::CooperativeMatrix; }

bool replicates(uint32_t opcode) {
  return opcode == spv::OpCompositeConstruct || opcode == kOpCompositeConstructReplicate ||
         opcode == spv::OpConstantComposite || opcode == spv::OpSpecConstantComposite ||
         opcode == kOpConstantCompositeReplicate || opcode == kOpSpecConstantCompositeReplicate;
}

// The matrix whose component the last of the indices picks, if it does.
std::optional<TypePart> indexed_matrix(const Operand& whole, std::span<const uint32_t> indices) {
  if (!whole.type->has_matrices || indices.empty()) return std::nullopt;
  TypePart part{whole.type};
  for (const uint32_t index : indices.first(indices.size() - 1)) {
    if (index >= part.type->child_count()) return std::nullopt;
    part = part.child(index);
  }
  return is_matrix(*part.type) && part.first_scalar < whole.scalars.size() ? std::optional(part) : std::nullopt;
}

void define_length(Values& values, const Specialised& shader, Instruction instruction) {
  values.define(instruction, ir::U32(matrix_length(shader, values.type(instruction[OpMatrixLength::kType]))));
}

void fill_matrix(Translator& translator, Instruction instruction, const Matrix& result) {
  const Value element = translator.scalar(instruction[OpCompositeConstruct::kConstituents]);
  translator.matrices()->copy(result, {result.type, {}, element});
}

using Operation = void (*)(Translator&, Instruction, const Matrix& result);

Operation operation_of(uint32_t opcode) {
  switch (opcode) {
    case kOpMatrixLoad: return load_matrix;
    case kOpMatrixLoadTensor: return load_tensor;
    case kOpMatrixMulAdd: return multiply_add;
    case kOpMatrixTranspose: return transpose_matrix;
    case kOpMatrixPerElement: return apply_to_elements;
    case kOpMatrixReduce: return reduce_matrix;
    default: return replicates(opcode) ? fill_matrix : is_elementwise(opcode) ? compute_elementwise : nullptr;
  }
}

class MatrixInstruction {
 public:
  MatrixInstruction(Translator& translator, Instruction instruction)
      : translator_(translator),
        matrices_(*translator.matrices()),
        lifetimes_(matrices_.lifetimes()),
        instruction_(instruction) {}

  // Returns false if it is none.
  bool translate() {
    const uint32_t opcode = instruction_.opcode();
    switch (opcode) {
      case spv::OpVariable: return lifetimes_.is_relay(instruction_.result());
      case spv::OpLoad: return load_relay();
      case spv::OpStore: return lifetimes_.is_relay(instruction_[OpStore::kPointer]) || store_forwarded();
      case spv::OpSelect: return select();
      case spv::OpCompositeExtract: return extract();
      case spv::OpCompositeInsert: return insert();
      case kOpMatrixLength: define_length(translator_, translator_.shader(), instruction_); return true;
      case kOpMatrixStore: store_matrix(translator_, instruction_); return true;
      case kOpMatrixStoreTensor: store_tensor(translator_, instruction_); return true;
    }
    const Operation operation = operation_of(opcode);
    if (operation == nullptr || !is_matrix(translator_.result_type(instruction_))) return false;
    if (is_forwarded(instruction_.result())) return true;
    const Matrix result = matrices_.allocate_result(instruction_);
    operation(translator_, instruction_, result);
    translator_.define(instruction_, result.offset);
    return true;
  }

  // A load has given the matrices in the variable itself, which may change before they are used.
  void copy_loaded() {
    const Type& type = translator_.result_type(instruction_);
    const MatrixLifetime* lifetime = lifetimes_.find(instruction_.result());
    if (!type.has_matrices || (lifetime != nullptr && lifetime->is_borrowed)) return;
    if (is_matrix(type)) {
      const Matrix copy = matrices_.allocate_result(instruction_);
      matrices_.copy(copy, matrices_.of(instruction_.result()));
      return translator_.define(instruction_, copy.offset);
    }
    const ValueVariables copy(translator_, type);
    copy.set(translator_, instruction_.result());
    translator_.set(instruction_.result(), copy.get(translator_));
  }

 private:
  bool is_forwarded(Id id) const {
    const MatrixLifetime* lifetime = lifetimes_.find(id);
    return lifetime != nullptr && lifetime->is_forwarded;
  }

  bool load_relay() {
    if (!lifetimes_.is_relay(instruction_[OpLoad::kPointer])) return false;
    const Id origin = lifetimes_.origin(instruction_.result());
    if (!is_forwarded(origin)) translator_.set(instruction_.result(), translator_.get(origin));
    return true;
  }

  bool store_forwarded() {
    const Id object = lifetimes_.origin(instruction_[OpStore::kObject]);
    if (!is_forwarded(object)) return false;
    const Instruction source = translator_.binary().definition(object);
    const Pointer target = pointer_of(translator_, instruction_[OpStore::kPointer]);
    require(target.space == Space::Private && target.type == &translator_.result_type(source),
            "a stored value does not have the type that is pointed to");
    if (translator_.probes() != nullptr && settings().check_undefined) {
      probe_indices(translator_, instruction_[OpStore::kPointer]);
    }
    translator_.begin_instruction(source);
    const Operation operation = operation_of(source.opcode());
    if (operation == nullptr) fail_unsupported("this instruction on matrices");
    operation(translator_, source, matrices_.in_variable(target.leaves[0], target.offset));
    matrices_.release_after(translator_.binary().site_of(source));
    return true;
  }

  bool select() {
    const Type& type = translator_.result_type(instruction_);
    if (!type.has_matrices) return false;
    const ValueVariables chosen(translator_, type);
    translator_.builder().when(
        ir::Bool(translator_.scalar(instruction_[OpSelect::kCondition])),
        [&] { chosen.set(translator_, instruction_[OpSelect::kIfTrue]); },
        [&] { chosen.set(translator_, instruction_[OpSelect::kIfFalse]); });
    translator_.set(instruction_.result(), chosen.get(translator_));
    return true;
  }

  bool extract() {
    const Operand whole = translator_.get(instruction_[OpCompositeExtract::kComposite]);
    const std::span<const uint32_t> indices = instruction_.from(OpCompositeExtract::kIndexes);
    const std::optional<TypePart> part = indexed_matrix(whole, indices);
    if (!part) return false;
    const Matrix matrix = matrices_.from_scalar(*part->type, whole.scalars[part->first_scalar]);
    translator_.define(instruction_, matrices_.read(matrix, matrices_.index_of_component(*part->type, indices.back())));
    return true;
  }

  bool insert() {
    const Operand whole = translator_.get(instruction_[OpCompositeInsert::kComposite]);
    const std::span<const uint32_t> indices = instruction_.from(OpCompositeInsert::kIndexes);
    const std::optional<TypePart> part = indexed_matrix(whole, indices);
    if (!part) return false;
    require(whole.type == &translator_.result_type(instruction_), "OpCompositeInsert changes the type");
    const Type& type = *part->type;
    const Matrix changed =
        is_matrix(*whole.type) ? matrices_.allocate_result(instruction_) : Matrix{&type, matrices_.allocate(type)};
    matrices_.copy(changed, matrices_.from_scalar(type, whole.scalars[part->first_scalar]));
    matrices_.write(changed, matrices_.index_of_component(type, indices.back()),
                    translator_.scalar(instruction_[OpCompositeInsert::kObject]));
    const std::span<Value> result = translator_.allocate(whole.scalars.size());
    std::ranges::copy(whole.scalars, result.begin());
    result[part->first_scalar] = changed.offset;
    translator_.define(instruction_, result);
    return true;
  }

  Translator& translator_;
  Matrices& matrices_;
  const MatrixLifetimes& lifetimes_;
  Instruction instruction_;
};

}  // namespace

void translate_with_matrices(Translator& translator, Instruction instruction, FunctionRef<void()> translate_other) {
  MatrixInstruction matrix(translator, instruction);
  if (!matrix.translate()) {
    translate_other();
    if (instruction.opcode() == spv::OpLoad) matrix.copy_loaded();
  }
  // An instruction that is forwarded still needs its operands.
  const bool has_result = result_word(instruction.opcode()) == ValueOp::kResult;
  const MatrixLifetime* lifetime = has_result ? translator.matrices()->lifetimes().find(instruction.result()) : nullptr;
  if (lifetime == nullptr || !lifetime->is_forwarded) {
    translator.matrices()->release_after(translator.binary().site_of(instruction));
  }
}

bool translate_matrix_constant(Specialised& shader, Instruction declaration) {
  Values& values = shader.constants;
  const bool names_operation = declaration.opcode() == spv::OpSpecConstantOp;
  const std::vector<uint32_t> words = names_operation ? named_operation(declaration) : std::vector<uint32_t>();
  const Instruction instruction = names_operation ? Instruction(words.data()) : declaration;
  const uint32_t opcode = instruction.opcode();
  if (opcode == kOpMatrixLength) {
    if (values.type(instruction[OpMatrixLength::kType]).shape.spans_workgroup) shader.read_workgroup_size();
    define_length(values, shader, instruction);
    return true;
  }
  if (opcode == spv::OpCompositeExtract) {
    const Operand whole = values.get(instruction[OpCompositeExtract::kComposite]);
    const std::optional<TypePart> part = indexed_matrix(whole, instruction.from(OpCompositeExtract::kIndexes));
    if (part) values.define(instruction, element_of_constant(*part->type, whole.scalars[part->first_scalar]));
    return part.has_value();
  }
  if (!(replicates(opcode) || is_elementwise(opcode)) || !is_matrix(values.result_type(instruction))) return false;
  const Value element = replicates(opcode) ? values.scalar(instruction[OpCompositeConstruct::kConstituents])
                                           : fold_elementwise(values, instruction);
  values.define(instruction, constant_matrix(element));
  return true;
}

}  // namespace scoria::spirv
