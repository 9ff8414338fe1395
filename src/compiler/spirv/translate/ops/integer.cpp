// Integer arithmetic and bit operations.

#include <utility>

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::Op;
using ir::U64;
using ir::Value;

using Pair = std::pair<Value, Value>;

void binary_unsigned(Values& values, Instruction instruction, Op op) {
  const Integers integers(values.result_type(instruction));
  values.map(instruction, BinaryOp::kLeft,
             [&](const Value& a, const Value& b) { return integers.apply_unsigned(op, a, b); });
}

void binary_signed(Values& values, Instruction instruction, Op op) {
  const Integers integers(values.result_type(instruction));
  values.map(instruction, BinaryOp::kLeft,
             [&](const Value& a, const Value& b) { return integers.apply_signed(op, a, b); });
}

void shift(Values& values, Instruction instruction, Op op) {
  const Integers integers(values.result_type(instruction));
  values.map(instruction, BinaryOp::kLeft, [&](const Value& x, const Value& count) {
    const Value by = integers.widened().from_unsigned(count);
    return op == Op::ShrS ? integers.truncate(ir::apply(op, integers.sign_extend(x), by))
                          : integers.apply_unsigned(op, x, by);
  });
}

// The remainder with the sign of the divisor.
Value modulo(const Integers& integers, const Value& a, const Value& b) {
  const Value zero = integers.constant(0);
  const Value divisor = integers.sign_extend(b);
  const Value remainder = ir::apply(Op::RemS, integers.sign_extend(a), divisor);
  const Bool signs_differ(ir::apply(Op::LtS, ir::apply(Op::Xor, remainder, divisor), zero));
  const Bool is_inexact(ir::apply(Op::Ne, remainder, zero));
  return integers.truncate(choose(signs_differ & is_inexact, ir::apply(Op::Add, remainder, divisor), remainder));
}

// The high 64 bits of the 128-bit product, by long multiplication of 32-bit halves.
U64 high_product(const U64& a, const U64& b, bool is_signed) {
  constexpr uint64_t kLow = 0xFFFFFFFF;
  const U64 middle = (a >> 32) * (b & kLow) + ((a & kLow) * (b & kLow) >> 32);
  const U64 other_middle = (a & kLow) * (b >> 32) + (middle & kLow);
  const U64 high = (a >> 32) * (b >> 32) + (middle >> 32) + (other_middle >> 32);
  if (!is_signed) return high;
  // A negative factor was read as 2^64 too much, which added the other factor to the high half.
  return high - (U64(ir::I64(a) >> 63) & b) - (U64(ir::I64(b) >> 63) & a);
}

Pair multiply_extended(const Integers& integers, const Value& a, const Value& b, bool is_signed) {
  const Value low = integers.apply_unsigned(Op::Mul, a, b);
  if (integers.bits() == 64) return {low, high_product(U64(a), U64(b), is_signed)};
  if (integers.bits() == 32) return {low, ir::apply(is_signed ? Op::MulHiS : Op::MulHiU, a, b)};
  const ir::U32 product(is_signed ? ir::apply(Op::Mul, integers.sign_extend(a), integers.sign_extend(b))
                                  : ir::apply(Op::Mul, a, b));
  return {low, integers.truncate(product >> integers.bits())};
}

Pair two_results(uint32_t opcode, const Integers& integers, const Value& a, const Value& b) {
  const auto one_if_below = [&](const Value& x, const Value& y) {
    return choose(ir::apply(Op::LtU, x, y), integers.constant(1), integers.constant(0));
  };
  if (opcode == spv::OpISubBorrow) return {integers.apply_unsigned(Op::Sub, a, b), one_if_below(a, b)};
  if (opcode != spv::OpIAddCarry) return multiply_extended(integers, a, b, opcode == spv::OpSMulExtended);
  const Value sum = integers.apply_unsigned(Op::Add, a, b);
  return {sum, one_if_below(sum, a)};
}

void binary_extended(Values& values, Instruction instruction) {
  const Operand a = values.get(instruction[BinaryOp::kLeft]);
  const size_t count = a.scalars.size();
  const Scalars b = values.scalars(instruction[BinaryOp::kRight], count);
  const std::span<Value> result = values.allocate(2 * count);
  for (size_t index = 0; index < count; ++index) {
    const Pair pair = two_results(instruction.opcode(), Integers(*a.type), a.scalars[index], b[index]);
    result[index] = pair.first;
    result[count + index] = pair.second;
  }
  values.define(instruction, result);
}

// `count` ones at the low end; the count may be the whole width.
Value low_bits(const Integers& integers, const Value& count) {
  const Value one = integers.constant(1);
  return choose(ir::apply(Op::LtU, count, integers.constant(integers.bits())),
                ir::apply(Op::Sub, ir::apply(Op::Shl, one, count), one), integers.constant(integers.all_ones()));
}

void insert_field(Values& values, Instruction instruction) {
  const Integers integers(values.result_type(instruction));
  const Value offset = integers.from_unsigned(values.scalar(instruction[OpBitFieldInsert::kOffset]));
  const Value count = integers.from_unsigned(values.scalar(instruction[OpBitFieldInsert::kCount]));
  const Value mask = integers.apply_unsigned(Op::Shl, low_bits(integers, count), offset);
  values.map(instruction, OpBitFieldInsert::kBase, [&](const Value& base, const Value& field) {
    const Value changes = ir::apply(Op::Xor, base, ir::apply(Op::Shl, field, offset));
    return ir::apply(Op::Xor, base, ir::apply(Op::And, changes, mask));
  });
}

void extract_field(Values& values, Instruction instruction, bool is_signed) {
  const Integers integers(values.result_type(instruction));
  const Value offset = integers.from_unsigned(values.scalar(instruction[OpBitFieldExtract::kOffset]));
  const Value mask = low_bits(integers, integers.from_unsigned(values.scalar(instruction[OpBitFieldExtract::kCount])));
  const Value sign = ir::apply(Op::Xor, mask, ir::apply(Op::ShrU, mask, integers.constant(1)));
  values.map(instruction, OpBitFieldExtract::kBase, [&](const Value& base) {
    const Value field = ir::apply(Op::And, ir::apply(Op::ShrU, base, offset), mask);
    return is_signed ? integers.apply_unsigned(Op::Sub, ir::apply(Op::Xor, field, sign), sign) : field;
  });
}

Value reverse_bits(const Integers& integers, Value x) {
  for (uint32_t step = 1; step < integers.bits(); step *= 2) {
    // Runs of `step` ones and `step` zeros.
    const Value mask = integers.constant(~uint64_t{0} / ((uint64_t{1} << step) + 1));
    const Value by = integers.constant(step);
    x = ir::apply(Op::Or, ir::apply(Op::Shl, ir::apply(Op::And, x, mask), by),
                  ir::apply(Op::And, ir::apply(Op::ShrU, x, by), mask));
  }
  return x;
}

void unary(Values& values, Instruction instruction) {
  const Integers integers(values.result_type(instruction));
  values.map(instruction, UnaryOp::kOperand, [&](const Value& x) {
    switch (instruction.opcode()) {
      case spv::OpSNegate: return integers.apply_unsigned(Op::Sub, integers.constant(0), x);
      case spv::OpNot: return integers.truncate(ir::apply(Op::Not, x));
      case spv::OpBitReverse: return reverse_bits(integers, x);
      default: return integers.from_unsigned(ir::apply(Op::PopCount, x));
    }
  });
}

}  // namespace

bool translate_integer(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpIAdd: binary_unsigned(values, instruction, Op::Add); break;
    case spv::OpISub: binary_unsigned(values, instruction, Op::Sub); break;
    case spv::OpIMul: binary_unsigned(values, instruction, Op::Mul); break;
    case spv::OpUDiv: binary_unsigned(values, instruction, Op::DivU); break;
    case spv::OpUMod: binary_unsigned(values, instruction, Op::RemU); break;
    case spv::OpBitwiseOr: binary_unsigned(values, instruction, Op::Or); break;
    case spv::OpBitwiseXor: binary_unsigned(values, instruction, Op::Xor); break;
    case spv::OpBitwiseAnd: binary_unsigned(values, instruction, Op::And); break;
    case spv::OpSDiv: binary_signed(values, instruction, Op::DivS); break;
    case spv::OpSRem: binary_signed(values, instruction, Op::RemS); break;
    case spv::OpSMod: {
      const Integers integers(values.result_type(instruction));
      values.map(instruction, BinaryOp::kLeft, [&](const Value& a, const Value& b) { return modulo(integers, a, b); });
      break;
    }
    case spv::OpShiftLeftLogical: shift(values, instruction, Op::Shl); break;
    case spv::OpShiftRightLogical: shift(values, instruction, Op::ShrU); break;
    case spv::OpShiftRightArithmetic: shift(values, instruction, Op::ShrS); break;
    case spv::OpSNegate:
    case spv::OpNot:
    case spv::OpBitReverse:
    case spv::OpBitCount: unary(values, instruction); break;
    case spv::OpIAddCarry:
    case spv::OpISubBorrow:
    case spv::OpUMulExtended:
    case spv::OpSMulExtended: binary_extended(values, instruction); break;
    case spv::OpBitFieldInsert: insert_field(values, instruction); break;
    case spv::OpBitFieldUExtract: extract_field(values, instruction, false); break;
    case spv::OpBitFieldSExtract: extract_field(values, instruction, true); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
