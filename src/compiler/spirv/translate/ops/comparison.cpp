// Instructions whose result is a Boolean.

#include <limits>

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Bool;
using ir::Op;
using ir::Value;

enum Form : uint8_t { kPlain = 0, kSwapped = 1, kNegated = 2 };

void compare(Values& values, Instruction instruction, Op op, uint8_t form = kPlain) {
  const Type& type = *values.get(instruction[BinaryOp::kLeft]).type;
  values.map(instruction, BinaryOp::kLeft, [&](Value a, Value b) {
    if ((form & kSwapped) != 0) std::swap(a, b);
    const Bool holds(op == Op::LtS || op == Op::LeS ? Integers(type).apply_signed(op, a, b) : ir::apply(op, a, b));
    return (form & kNegated) != 0 ? !holds : holds;
  });
}

Bool less_or_greater(const Value& a, const Value& b) {
  return Bool(ir::apply(Op::FLt, a, b)) | Bool(ir::apply(Op::FLt, b, a));
}

Value is_infinite(const Value& x) {
  const Floats floats(8 * ir::size_bytes(x.type()), {});
  return ir::apply(Op::FEq, ir::apply(Op::FAbs, x), floats.constant(std::numeric_limits<double>::infinity()));
}

void reduce(Values& values, Instruction instruction, Op op) {
  Value result = Bool(op == Op::And);
  for (const Value& component : values.get(instruction[UnaryOp::kOperand]).scalars)
    result = ir::apply(op, result, component);
  values.define(instruction, result);
}

}  // namespace

bool translate_comparison(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpIEqual:
    case spv::OpLogicalEqual: compare(values, instruction, Op::Eq); break;
    case spv::OpINotEqual:
    case spv::OpLogicalNotEqual: compare(values, instruction, Op::Ne); break;
    case spv::OpLogicalOr: compare(values, instruction, Op::Or); break;
    case spv::OpLogicalAnd: compare(values, instruction, Op::And); break;
    case spv::OpLogicalNot: values.map(instruction, UnaryOp::kOperand, [](const Value& x) { return !Bool(x); }); break;
    case spv::OpAny: reduce(values, instruction, Op::Or); break;
    case spv::OpAll: reduce(values, instruction, Op::And); break;

    case spv::OpULessThan: compare(values, instruction, Op::LtU); break;
    case spv::OpSLessThan: compare(values, instruction, Op::LtS); break;
    case spv::OpULessThanEqual: compare(values, instruction, Op::LeU); break;
    case spv::OpSLessThanEqual: compare(values, instruction, Op::LeS); break;
    case spv::OpUGreaterThan: compare(values, instruction, Op::LtU, kSwapped); break;
    case spv::OpSGreaterThan: compare(values, instruction, Op::LtS, kSwapped); break;
    case spv::OpUGreaterThanEqual: compare(values, instruction, Op::LeU, kSwapped); break;
    case spv::OpSGreaterThanEqual: compare(values, instruction, Op::LeS, kSwapped); break;

    case spv::OpFOrdEqual: compare(values, instruction, Op::FEq); break;
    case spv::OpFUnordNotEqual: compare(values, instruction, Op::FNe); break;
    case spv::OpFOrdLessThan: compare(values, instruction, Op::FLt); break;
    case spv::OpFOrdLessThanEqual: compare(values, instruction, Op::FLe); break;
    case spv::OpFOrdGreaterThan: compare(values, instruction, Op::FLt, kSwapped); break;
    case spv::OpFOrdGreaterThanEqual: compare(values, instruction, Op::FLe, kSwapped); break;
    case spv::OpFUnordLessThan: compare(values, instruction, Op::FLe, kSwapped | kNegated); break;
    case spv::OpFUnordLessThanEqual: compare(values, instruction, Op::FLt, kSwapped | kNegated); break;
    case spv::OpFUnordGreaterThan: compare(values, instruction, Op::FLe, kNegated); break;
    case spv::OpFUnordGreaterThanEqual: compare(values, instruction, Op::FLt, kNegated); break;
    case spv::OpFOrdNotEqual:
      values.map(instruction, BinaryOp::kLeft, [](const Value& a, const Value& b) { return less_or_greater(a, b); });
      break;
    case spv::OpFUnordEqual:
      values.map(instruction, BinaryOp::kLeft, [](const Value& a, const Value& b) { return !less_or_greater(a, b); });
      break;
    case spv::OpIsNan:
      values.map(instruction, UnaryOp::kOperand, [](const Value& x) { return ir::apply(Op::FNe, x, x); });
      break;
    case spv::OpIsInf: values.map(instruction, UnaryOp::kOperand, [](const Value& x) { return is_infinite(x); }); break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
