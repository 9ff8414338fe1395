// Arithmetic on cooperative matrices.

#include <bit>

#include "base/error.h"
#include "compiler/spirv/translate/matrix/operations.h"
#include "compiler/spirv/translate/matrix/sizes.h"
#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::U32;
using ir::Value;
using runtime::SumKind;

// The instruction for scalars that does the same as one for matrices.
uint32_t scalar_opcode(Values& values, Instruction instruction) {
  const Type& to = *values.result_type(instruction).element;
  const bool gives_floats = to.kind == TypeKind::Float;
  switch (instruction.opcode()) {
    case kOpMatrixConvertUse: return spv::OpCopyObject;
    case spv::OpMatrixTimesScalar: return gives_floats ? spv::OpFMul : spv::OpIMul;
    case kOpMatrixTranspose: {
      const Type& from = *values.get(instruction[UnaryOp::kOperand]).type->element;
      if (from.kind == TypeKind::Float) {
        return gives_floats ? spv::OpFConvert : to.is_signed ? spv::OpConvertFToS : spv::OpConvertFToU;
      }
      if (gives_floats) return from.is_signed ? spv::OpConvertSToF : spv::OpConvertUToF;
      return from.is_signed ? spv::OpSConvert : spv::OpUConvert;
    }
    default: return instruction.opcode();
  }
}

// Translates the instruction as if its matrices were their elements. Those ids stand for scalars meanwhile.
Value compute_element(Values& values, Instruction instruction, FunctionRef<Value(Id matrix)> element_of) {
  const Type& type = values.result_type(instruction);
  const uint32_t opcode = scalar_opcode(values, instruction);
  std::vector<uint32_t> words{instruction.size() << spv::WordCountShift | opcode, type.element->id,
                              instruction.result()};

  std::vector<std::pair<Id, Operand>> matrices;
  for (const Id id : instruction.from(UnaryOp::kOperand)) {
    words.push_back(id);
    const Operand operand = values.get(id);
    if (operand.type->kind != TypeKind::CooperativeMatrix) continue;
    const std::span<Value> element = values.allocate(1);
    element[0] = element_of(id);
    matrices.emplace_back(id, operand);
    values.set(id, {operand.type->element, element});
  }
  if (!translate_operation(values, Instruction(words.data()))) fail_unsupported("this instruction on matrices");
  for (const auto& [id, operand] : matrices) values.set(id, operand);
  return values.scalar(instruction.result());
}

SumKind kind_of_sum(const Type& left, const Type& right, const Type& addend, const Type& result, uint32_t operands) {
  const auto are = [](TypeKind kind, const auto&... types) { return ((types.kind == kind) && ...); };
  if (are(TypeKind::Float, left, right, addend, result)) {
    return result.is_bfloat ? SumKind::Bfloat : result.bits == 16 ? SumKind::Half : SumKind::Float;
  }
  if (!are(TypeKind::Int, left, right, addend, result) || left.bits != 8 || right.bits != 8 || addend.bits != 32 ||
      result.bits != 32) {
    fail_unsupported("a matrix product that has neither floats, nor 8-bit integers with 32-bit sums");
  }
  if ((operands & OpMatrixMulAdd::kSaturates) == 0) return SumKind::Wrapping;
  return (operands & OpMatrixMulAdd::kSignedResult) != 0 ? SumKind::SaturatingSigned : SumKind::SaturatingUnsigned;
}

}  // namespace

bool is_elementwise(uint32_t opcode) {
  return (opcode >= spv::OpConvertFToU && opcode <= spv::OpFConvert) || opcode == spv::OpBitcast ||
         (opcode >= spv::OpSNegate && opcode <= spv::OpFDiv) || opcode == spv::OpMatrixTimesScalar ||
         opcode == kOpMatrixConvertUse;
}

void compute_elementwise(Translator& translator, Instruction instruction, const Matrix& result) {
  Matrices& matrices = *translator.matrices();
  matrices.for_each_element(*result.type, [&](const U32& index) {
    const auto element_of = [&](Id id) {
      const Matrix operand = matrices.of(id);
      require(operand.type->shape == result.type->shape, "two cooperative matrices differ in size or scope");
      return matrices.read(operand, index);
    };
    matrices.write(result, index, compute_element(translator, instruction, element_of));
  });
}

Value fold_elementwise(Values& values, Instruction instruction) {
  return compute_element(values, instruction,
                         [&](Id id) { return element_of_constant(*values.get(id).type, values.scalar(id)); });
}

void multiply_add(Translator& translator, Instruction instruction, const Matrix& result) {
  Matrices& matrices = *translator.matrices();
  const Matrix a = matrices.of(instruction[OpMatrixMulAdd::kA]);
  const Matrix b = matrices.of(instruction[OpMatrixMulAdd::kB]);
  const Matrix c = matrices.of(instruction[OpMatrixMulAdd::kC]);
  const MatrixShape& shape = result.type->shape;
  require(c.type->shape == shape && a.type->shape == MatrixShape{shape.rows, b.rows(), shape.spans_workgroup} &&
              b.type->shape == MatrixShape{a.columns(), shape.columns, shape.spans_workgroup},
          "the operands of a matrix product do not fit");

  const uint32_t operands = instruction.word_or(OpMatrixMulAdd::kOperands, 0);
  static_assert(uint32_t{OpMatrixMulAdd::kSignedA} == runtime::kLeftIsSigned &&
                uint32_t{OpMatrixMulAdd::kSignedB} == runtime::kRightIsSigned);
  const runtime::MatrixProduct product{
      static_cast<uint16_t>(shape.rows), static_cast<uint16_t>(shape.columns), static_cast<uint16_t>(a.columns()),
      kind_of_sum(a.component(), b.component(), c.component(), result.component(), operands),
      static_cast<uint8_t>(operands & (OpMatrixMulAdd::kSignedA | OpMatrixMulAdd::kSignedB))};

  matrices.as_whole(*result.type, [&] {
    const U32 left = matrices.in_memory(a).offset;
    const U32 right = matrices.in_memory(b).offset;
    if (c.fill.is_set()) matrices.copy(result, c);
    const ir::U64 factors = join_words(left, right);
    const ir::U64 sums = join_words(c.fill.is_set() ? result.offset : c.offset, result.offset);
    matrices.call(offsetof(runtime::MatrixKernels, multiply_add),
                  {matrices.base(*result.type), factors, sums, ir::U64(std::bit_cast<uint64_t>(product))});
  });
}

void transpose_matrix(Translator& translator, Instruction instruction, const Matrix& result) {
  Matrices& matrices = *translator.matrices();
  const Matrix source = matrices.of(instruction[UnaryOp::kOperand]);
  require(result.type->shape == MatrixShape{source.columns(), source.rows(), source.type->shape.spans_workgroup},
          "a transposed matrix has the wrong size");
  matrices.as_whole(*result.type, [&] {
    matrices.transpose(result, matrices.in_memory(source), source.rows(), source.columns());
    if (&result.component() == &source.component()) return;
    matrices.for_each_element(*result.type, [&](const U32& index) {
      const auto unconverted = [&](Id) { return matrices.read({source.type, result.offset}, index); };
      matrices.write(result, index, compute_element(translator, instruction, unconverted));
    });
  });
}

}  // namespace scoria::spirv
