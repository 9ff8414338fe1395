// Making, taking apart and choosing between composite values.

#include <algorithm>

#include "compiler/spirv/read/type_walk.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Value;

TypePart find_part(const Operand& whole, std::span<const uint32_t> indices) {
  TypePart part{whole.type};
  for (const uint32_t index : indices) {
    if (part.type->kind == TypeKind::Struct) {
      require(index < part.type->members.size(), "a structure has no member of that index");
      part = part.child(index);
    } else {
      require(part.type->is_sequence(), "an index goes into something that has no parts");
      // Specialisation can shorten an array under an index that is never reached.
      part = part.child(std::min(index, part.type->length - 1));
    }
  }
  require(uint64_t{part.first_scalar} + part.type->scalar_count <= whole.scalars.size(), "an index is out of range");
  return part;
}

void construct(Values& values, Instruction instruction) {
  const std::span<Value> result = values.allocate(values.result_type(instruction).scalar_count);
  size_t filled = 0;
  for (const Id id : instruction.from(OpCompositeConstruct::kConstituents)) {
    const Scalars part = values.get(id).scalars;
    require(part.size() <= result.size() - filled, "a composite has too many constituents");
    std::ranges::copy(part, result.subspan(filled).begin());
    filled += part.size();
  }
  require(filled == result.size(), "a composite has too few constituents");
  values.define(instruction, result);
}

void replicate(Values& values, Instruction instruction) {
  const Scalars part = values.get(instruction[OpCompositeConstruct::kConstituents]).scalars;
  require(!part.empty() || values.result_type(instruction).scalar_count == 0, "a composite has no constituent");
  values.define_each(instruction, [&](uint32_t index) { return part[index % part.size()]; });
}

void extract(Values& values, Instruction instruction) {
  const Operand whole = values.get(instruction[OpCompositeExtract::kComposite]);
  const TypePart part = find_part(whole, instruction.from(OpCompositeExtract::kIndexes));
  values.define(instruction, whole.scalars.subspan(part.first_scalar, part.type->scalar_count));
}

void insert(Values& values, Instruction instruction) {
  const Operand whole = values.get(instruction[OpCompositeInsert::kComposite]);
  const TypePart part = find_part(whole, instruction.from(OpCompositeInsert::kIndexes));
  const Scalars object = values.scalars(instruction[OpCompositeInsert::kObject], part.type->scalar_count);
  const std::span<Value> result = values.allocate(whole.scalars.size());
  std::ranges::copy(whole.scalars, result.begin());
  std::ranges::copy(object, result.subspan(part.first_scalar).begin());
  values.define(instruction, result);
}

void shuffle(Values& values, Instruction instruction) {
  const Scalars first = values.get(instruction[OpVectorShuffle::kFirstVector]).scalars;
  const Scalars second = values.get(instruction[OpVectorShuffle::kSecondVector]).scalars;
  values.define_each(instruction, [&](uint32_t index) {
    const uint32_t source = instruction[OpVectorShuffle::kComponents + index];
    if (source < first.size()) return first[source];
    if (source - first.size() < second.size()) return second[source - first.size()];
    // 0xFFFFFFFF asks for an undefined component.
    return Value::constant(ir_type(values.result_type(instruction)), 0);
  });
}

void extract_dynamic(Values& values, Instruction instruction) {
  const Scalars vector = values.get(instruction[OpVectorExtractDynamic::kVector]).scalars;
  require(!vector.empty(), "a vector has no components");
  const ir::U32 wanted = values.index(instruction[OpVectorExtractDynamic::kIndex]);
  Value result = vector[0];
  for (uint32_t index = 1; index < vector.size(); ++index) result = choose(wanted == index, vector[index], result);
  values.define(instruction, result);
}

void insert_dynamic(Values& values, Instruction instruction) {
  const Scalars vector =
      values.scalars(instruction[OpVectorInsertDynamic::kVector], values.result_type(instruction).scalar_count);
  const Value component = values.scalar(instruction[OpVectorInsertDynamic::kComponent]);
  const ir::U32 wanted = values.index(instruction[OpVectorInsertDynamic::kIndex]);
  values.define_each(instruction, [&](uint32_t index) { return choose(wanted == index, component, vector[index]); });
}

void transpose(Values& values, Instruction instruction) {
  const Type& type = values.result_type(instruction);
  require(type.kind == TypeKind::Matrix, "a transpose is not a matrix");
  const Scalars source = values.scalars(instruction[UnaryOp::kOperand], type.scalar_count);
  const uint32_t rows = type.element->length;
  values.define_each(instruction, [&](uint32_t index) { return source[index % rows * type.length + index / rows]; });
}

void select_between(Values& values, Instruction instruction) {
  const uint32_t count = values.result_type(instruction).scalar_count;
  const Scalars condition = values.get(instruction[OpSelect::kCondition]).scalars;
  require(condition.size() == 1 || condition.size() == count, "the condition of OpSelect has the wrong size");
  const Scalars a = values.scalars(instruction[OpSelect::kIfTrue], count);
  const Scalars b = values.scalars(instruction[OpSelect::kIfFalse], count);
  values.define_each(instruction,
                     [&](uint32_t index) { return choose(condition[index % condition.size()], a[index], b[index]); });
}

void copy(Values& values, Instruction instruction) {
  Operand operand = values.get(instruction[UnaryOp::kOperand]).without_product();
  const Type& type = values.result_type(instruction);
  require(type.kind == operand.type->kind && type.scalar_count == operand.scalars.size(), "a copy changes the type");
  operand.type = &type;
  values.set(instruction.result(), operand);
}

}  // namespace

bool translate_composite(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpUndef:
    case spv::OpConstantNull: values.define(instruction, values.zeros(values.result_type(instruction))); break;
    case spv::OpConstantComposite:
    case spv::OpSpecConstantComposite:
    case spv::OpCompositeConstruct: construct(values, instruction); break;
    case kOpConstantCompositeReplicate:
    case kOpSpecConstantCompositeReplicate:
    case kOpCompositeConstructReplicate: replicate(values, instruction); break;
    case spv::OpCompositeExtract: extract(values, instruction); break;
    case spv::OpCompositeInsert: insert(values, instruction); break;
    case spv::OpVectorShuffle: shuffle(values, instruction); break;
    case spv::OpVectorExtractDynamic: extract_dynamic(values, instruction); break;
    case spv::OpVectorInsertDynamic: insert_dynamic(values, instruction); break;
    case spv::OpTranspose: transpose(values, instruction); break;
    case spv::OpSelect: select_between(values, instruction); break;
    case spv::OpCopyObject:
    case spv::OpCopyLogical:
    case spv::OpExpectKHR: copy(values, instruction); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
