#pragma once

#include <span>

#include "compiler/ir/op.h"

namespace scoria::ir {

// How many operands an arithmetic operation takes.
constexpr uint32_t arity(Op op) {
  if (op == Op::Fma || op == Op::Select) return 3;
  const bool unary = op == Op::Not || (op >= Op::PopCount && op <= Op::TrailingZeros) || op == Op::FNeg ||
                     op == Op::FAbs || (op >= Op::Sqrt && op <= Op::RoundEven) || op > Op::Select;
  return unary ? 1 : 2;
}

// Whether an arithmetic operation takes operands of these types and gives that result.
bool is_well_typed(Op op, Type result, std::span<const Type> operands);

}  // namespace scoria::ir
