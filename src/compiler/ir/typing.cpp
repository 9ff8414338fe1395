#include "compiler/ir/typing.h"

#include <algorithm>

namespace scoria::ir {

bool is_well_typed(Op op, Type result, std::span<const Type> operands) {
  const OpInfo& row = info(op);
  if (!is_arithmetic(op) || operands.size() != row.operand_count || !contains(row.result_types, result)) return false;
  if (row.op_class == OpClass::Selection) {
    return operands[0] == Type::Bool && operands[1] == result && operands[2] == result;
  }
  const Type first = operands[0];
  if (!contains(row.operand_types, first)) return false;
  if (row.op_class == OpClass::Conversion) {
    return !has(op, size_bytes(result) == size_bytes(first) ? kChangesWidth : kKeepsWidth);
  }
  return std::ranges::all_of(operands, [&](Type type) { return type == first; }) &&
         (row.op_class == OpClass::Comparison || result == first);
}

}  // namespace scoria::ir
