// Integer dot products.

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::Op;
using ir::U32;
using ir::Value;

struct Signs {
  bool left;
  bool right;
};

Value packed_dot(const U32& a, const U32& b, Signs signs) {
  return ir::apply(signs.right ? Op::DotS8x4 : signs.left ? Op::DotSU8x4 : Op::DotU8x4, a, b);
}

Value vector_dot(const Integers& to, const Operand& a, Scalars b, Signs signs) {
  const Integers from(*a.type);
  const auto widen = [&](const Value& x, bool is_signed) {
    return is_signed ? to.from_signed(x, from) : to.from_unsigned(x);
  };
  Value total = to.constant(0);
  for (size_t index = 0; index < b.size(); ++index) {
    const Value product = ir::apply(Op::Mul, widen(a.scalars[index], signs.left), widen(b[index], signs.right));
    total = ir::apply(Op::Add, total, product);
  }
  return to.truncate(total);
}

Value add_saturating(const Integers& integers, const Value& a, const Value& b, bool is_signed) {
  const Value sum = integers.apply_unsigned(Op::Add, a, b);
  if (!is_signed) return choose(ir::apply(Op::LtU, sum, a), integers.constant(integers.all_ones()), sum);
  // The sum has overflowed if it moved the other way than the sign of b says.
  const Bool is_negative(integers.apply_signed(Op::LtS, b, integers.constant(0)));
  const Bool has_decreased(integers.apply_signed(Op::LtS, sum, a));
  const uint64_t greatest = integers.all_ones() >> 1;
  return choose(is_negative ^ has_decreased,
                choose(is_negative, integers.constant(~greatest), integers.constant(greatest)), sum);
}

void dot(Values& values, Instruction instruction, Signs signs, bool accumulates) {
  const Integers to(values.result_type(instruction));
  const Operand a = values.get(instruction[BinaryOp::kLeft]);
  const Scalars b = values.scalars(instruction[BinaryOp::kRight], a.scalars.size());
  const Value total = b.size() == 1 ? to.from_signed(packed_dot(U32(a.scalars[0]), U32(b[0]), signs), Integers(32))
                                    : vector_dot(to, a, b, signs);
  values.define(instruction,
                accumulates
                    ? add_saturating(to, total, values.scalar(instruction[OpDotAccSat::kAccumulator]), signs.left)
                    : total);
}

}  // namespace

bool translate_integer_dot(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpSDot: dot(values, instruction, {true, true}, false); break;
    case spv::OpUDot: dot(values, instruction, {false, false}, false); break;
    case spv::OpSUDot: dot(values, instruction, {true, false}, false); break;
    case spv::OpSDotAccSat: dot(values, instruction, {true, true}, true); break;
    case spv::OpUDotAccSat: dot(values, instruction, {false, false}, true); break;
    case spv::OpSUDotAccSat: dot(values, instruction, {true, false}, true); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
