#include "compiler/ir/value.h"

#include <string>

#include "base/error.h"
#include "compiler/ir/builder.h"
#include "compiler/ir/emitter.h"
#include "compiler/ir/evaluate.h"
#include "compiler/ir/typing.h"

namespace scoria::ir {

Value emit_arithmetic(Op op, Type type, std::span<const Value> operands) {
  Type types[3] = {};
  uint64_t bits[3] = {};
  Builder* builder = nullptr;
  for (size_t index = 0; index < operands.size(); ++index) {
    types[index] = operands[index].type();
    bits[index] = operands[index].constant_bits().value_or(0);
    if (operands[index].builder() != nullptr) builder = operands[index].builder();
  }
  if (!is_well_typed(op, type, {types, operands.size()})) {
    std::string given;
    for (const Value& operand : operands) given += std::string(" ") + name(operand.type());
    fail_invalid("operation %s cannot give %s from%s", name(op), name(type), given.c_str());
  }
  if (builder == nullptr) return Value::constant(type, evaluate(op, type, types[0], bits[0], bits[1], bits[2]));
  Operands ids;
  for (const Value& operand : operands) ids.push_back(builder->id_of(operand));
  return builder->value_of(builder->emitter_->emit(op, type, ids));
}

Value Value::constant(Type type, uint64_t bits) {
  Value value;
  value.type_ = type;
  value.bits_ = type == Type::Bool && bits != 0 ? kTrue : bits & all_bits(type);
  return value;
}

Value apply(Op op, const Value& a, const Value& b, const Value& c) {
  const Value operands[] = {a, b, c};
  const Type type = is_comparison(op) ? Type::Bool : op == Op::Select ? b.type() : a.type();
  return emit_arithmetic(op, type, {operands, c.is_set() ? 3U : b.is_set() ? 2U : 1U});
}

Value convert(Op op, Type to, const Value& value) {
  if ((op == Op::Bitcast || op == Op::FConvert) && value.type() == to) return value;
  return emit_arithmetic(op, to, {&value, 1});
}

const Value& expect_type(const Value& value, Type type) {
  if (value.type() != type) fail_invalid("a value is %s where %s is needed", name(value.type()), name(type));
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): callers copy it within the expression
}

}  // namespace scoria::ir
