#include "compiler/ir/typing.h"

#include <algorithm>

namespace scoria::ir {
namespace {

bool is_valid_conversion(Op op, Type to, Type from) {
  switch (op) {
    case Op::Bitcast: return to != Type::Bool && from != Type::Bool && size_bytes(to) == size_bytes(from);
    case Op::ZeroExtend:
    case Op::SignExtend: return to == Type::I64 && from == Type::I32;
    case Op::Narrow: return to == Type::I32 && from == Type::I64;
    case Op::SToF:
    case Op::UToF: return is_float(to) && is_integer(from);
    case Op::FToS:
    case Op::FToU: return is_integer(to) && is_float(from);
    case Op::FConvert: return is_float(to) && is_float(from) && to != from;
    case Op::UnpackHalf: return to == Type::F32 && from == Type::I32;
    default: return to == Type::I32 && from == Type::F32;
  }
}

}  // namespace

bool is_well_typed(Op op, Type result, std::span<const Type> operands) {
  if (!is_arithmetic(op) || operands.size() != arity(op) || result == Type::Void) return false;
  const Type first = operands[0];
  if (first == Type::Void) return false;
  if (op == Op::Select) return first == Type::Bool && operands[1] == result && operands[2] == result;
  if (op > Op::Select) return is_valid_conversion(op, result, first);

  if (!std::ranges::all_of(operands, [&](Type type) { return type == first; })) return false;
  if (result != (is_comparison(op) ? Type::Bool : first)) return false;
  if ((op >= Op::FAdd && op <= Op::RoundEven) || op >= Op::FEq) return is_float(first);
  if ((op >= Op::And && op <= Op::Not) || op == Op::Eq || op == Op::Ne) return !is_float(first);
  if (op == Op::MulHiU || op == Op::MulHiS || (op >= Op::Add16x2 && op <= Op::Dot16x2)) return first == Type::I32;
  return is_integer(first);
}

}  // namespace scoria::ir
