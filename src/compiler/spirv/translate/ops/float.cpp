// Floating-point arithmetic and linear algebra. A sum is fused with a product that is its direct operand, whatever else
// uses that product, so that equal expressions give equal bits in every shader.

#include <array>

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Op;
using ir::Value;

Floats result_floats(Values& values, Instruction instruction) {
  return values.floats(instruction, values.result_type(instruction));
}

void multiply(Values& values, Instruction instruction, bool by_scalar) {
  const Floats floats = result_floats(values, instruction);
  const Scalars left = values.scalars(instruction[BinaryOp::kLeft], values.result_type(instruction).scalar_count);
  const Scalars right = values.scalars(instruction[BinaryOp::kRight], by_scalar ? 1 : left.size());
  values.define_each(instruction,
                     [&](uint32_t index) { return floats.multiply(left[index], right[index % right.size()]); });
  if (!floats.mode().contracts) return;
  Operand result = values.get(instruction.result());
  result.product = values.keep(Product{left, right});
  values.set(instruction.result(), result);
}

void add(Values& values, Instruction instruction, bool subtracts) {
  const Floats floats = result_floats(values, instruction);
  const Scalars a = values.scalars(instruction[BinaryOp::kLeft], values.result_type(instruction).scalar_count);
  const Scalars b = values.scalars(instruction[BinaryOp::kRight], a.size());
  const Product* a_product = floats.mode().contracts ? values.get(instruction[BinaryOp::kLeft]).product : nullptr;
  const Product* b_product = floats.mode().contracts ? values.get(instruction[BinaryOp::kRight]).product : nullptr;
  const auto with_sign = [&](const Value& x) { return subtracts ? negate(x) : x; };

  values.define_each(instruction, [&](uint32_t index) {
    const auto right = [index](const Product* product) { return product->right[index % product->right.size()]; };
    if (b_product != nullptr) return floats.fused(with_sign(b_product->left[index]), right(b_product), a[index]);
    if (a_product != nullptr) return floats.fused(a_product->left[index], right(a_product), with_sign(b[index]));
    return subtracts ? floats.subtract(a[index], b[index]) : floats.add(a[index], b[index]);
  });
}

// Only a division by a power of two becomes a multiplication. Vulkan would allow any (2.5 ULP), but shaders count on
// 6.0 / 3.0 being exactly 2.
bool has_exact_reciprocal(const Value& divisor) {
  if (!divisor.is_constant() || divisor.type() != ir::Type::F32) return false;
  const float magnitude = std::bit_cast<float>(static_cast<uint32_t>(*divisor.constant_bits()) & 0x7FFFFFFF);
  const bool is_power_of_two = (*divisor.constant_bits() & 0x7FFFFF) == 0;
  return is_power_of_two && magnitude >= 0x1p-126F && magnitude <= 0x1p126F;
}

void divide(Values& values, Instruction instruction) {
  const Floats floats = result_floats(values, instruction);
  values.map(instruction, BinaryOp::kLeft, [&](const Value& a, const Value& b) {
    return has_exact_reciprocal(b) ? floats.multiply(a, ir::F32(1) / ir::F32(b)) : floats.divide(a, b);
  });
}

void remainder(Values& values, Instruction instruction, Op round_quotient) {
  const Floats floats = result_floats(values, instruction);
  const Floats steps = floats.intermediate();
  values.map(instruction, BinaryOp::kLeft, [&](const Value& a, const Value& b) {
    const Value quotient = ir::apply(round_quotient, steps.divide(a, b));
    // Fused with a product that is not exact, the result could fall just outside its range.
    if (has_exact_reciprocal(b)) return floats.round(steps.multiply_add(quotient, negate(b), a));
    return floats.round(steps.subtract(a, steps.multiply(b, quotient)));
  });
}

// Both operands and the result as column-major matrices; a vector is one row on the left, and one column on the right.
void matrix_product(Values& values, Instruction instruction) {
  const Floats floats = result_floats(values, instruction);
  const Operand left = values.get(instruction[BinaryOp::kLeft]);
  const Scalars right = values.get(instruction[BinaryOp::kRight]).scalars;
  require(left.type->kind == TypeKind::Matrix || left.type->kind == TypeKind::Vector, "a product needs a matrix");
  const uint32_t inner = left.type->length;
  const uint32_t rows = left.type->scalar_count / inner;
  require(
      right.size() * rows == size_t{values.result_type(instruction).scalar_count} * inner && right.size() % inner == 0,
      "the operands of a product do not fit");
  values.define_each(instruction, [&](uint32_t index) {
    std::array<Value, 4> row;
    for (uint32_t column = 0; column < inner; ++column) row[column] = left.scalars[column * rows + index % rows];
    return floats.dot(std::span(row).first(inner), right.subspan(index / rows * inner, inner));
  });
}

void outer_product(Values& values, Instruction instruction) {
  const Floats floats = result_floats(values, instruction);
  const Type& type = values.result_type(instruction);
  require(type.kind == TypeKind::Matrix, "an outer product is not a matrix");
  const Scalars column = values.scalars(instruction[BinaryOp::kLeft], type.element->length);
  const Scalars row = values.scalars(instruction[BinaryOp::kRight], type.length);
  values.define_each(instruction, [&](uint32_t index) {
    return floats.multiply(column[index % column.size()], row[index / column.size()]);
  });
}

}  // namespace

bool translate_float(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpFNegate: {
      const Floats floats = result_floats(values, instruction);
      values.map(instruction, UnaryOp::kOperand, [&](const Value& x) { return floats.flush(negate(x)); });
      break;
    }
    case spv::OpFAdd: add(values, instruction, false); break;
    case spv::OpFSub: add(values, instruction, true); break;
    case spv::OpFMul: multiply(values, instruction, false); break;
    case spv::OpVectorTimesScalar:
    case spv::OpMatrixTimesScalar: multiply(values, instruction, true); break;
    case spv::OpFDiv: divide(values, instruction); break;
    case spv::OpFRem: remainder(values, instruction, Op::Trunc); break;
    case spv::OpFMod: remainder(values, instruction, Op::Floor); break;
    case spv::OpDot:
    case spv::OpVectorTimesMatrix:
    case spv::OpMatrixTimesVector:
    case spv::OpMatrixTimesMatrix: matrix_product(values, instruction); break;
    case spv::OpOuterProduct: outer_product(values, instruction); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
