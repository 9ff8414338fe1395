#include "compiler/spirv/translate/values.h"

#include "base/error.h"

namespace scoria::spirv {

using ir::Value;

Values::Values(const Binary& binary, const TypeTable& types, const FloatModes& float_modes)
    : binary_(binary),
      types_(types),
      float_modes_(float_modes),
      operands_(binary.slot_count()),
      scalar_budget_(kMaxScalars, binary),
      walk_budget_(kMaxTypeParts, binary) {}

Operand Values::get(Id id) {
  const Operand& operand = operands_[binary_.slot(id)];
  if (operand.type == nullptr) return materialise(id);
  // In an invalid module, a path may skip a value's definition. A number then reads as zero, but a pointer would be
  // wild.
  if (operand.pointer != nullptr && operand.block != nullptr && block_ != nullptr &&
      !operand.block->dominates(*block_)) {
    fail_invalid("the definition of id %u does not dominate its use", id);
  }
  return operand;
}

Operand Values::materialise(Id id) { fail_invalid("id %u is used where it has no value", id); }

Scalars Values::scalars(Id id, size_t count) {
  const Scalars found = get(id).scalars;
  if (found.size() != count) fail_invalid("id %u has %zu components, where %zu are needed", id, found.size(), count);
  return found;
}

uint64_t Values::constant(Id id) {
  const Value value = scalar(id);
  if (!value.is_constant() || !ir::is_integer(value.type())) fail_invalid("id %u is not a constant integer", id);
  return *value.constant_bits();
}

ir::U32 Values::index(Id id) { return ir::U32(Integers(32).from_unsigned(scalar(id))); }

void Values::define(Instruction instruction, Scalars scalars) {
  const Type& type = result_type(instruction);
  require(scalars.size() == type.scalar_count, "a result does not have the size of its type");
  if (type.bits != 0) {
    for (const Value& scalar : scalars) require(scalar.type() == ir_type(type), "a result does not have its type");
  }
  set(instruction.result(), {&type, scalars});
}

void Values::define(Instruction instruction, const Value& scalar) {
  const std::span<Value> result = allocate(1);
  result[0] = scalar;
  define(instruction, result);
}

void Values::define_each(Instruction instruction, FunctionRef<Value(uint32_t)> scalar_at) {
  const std::span<Value> result = allocate(result_type(instruction).scalar_count);
  for (uint32_t index = 0; index < result.size(); ++index) result[index] = scalar_at(index);
  define(instruction, result);
}

void Values::map(Instruction instruction, Word first, FunctionRef<Value(const Value&)> function) {
  const Scalars a = scalars(instruction[first], result_type(instruction).scalar_count);
  define_each(instruction, [&](uint32_t index) { return function(a[index]); });
}

void Values::map(Instruction instruction, Word first, FunctionRef<Value(const Value&, const Value&)> function) {
  const Scalars a = scalars(instruction[first], result_type(instruction).scalar_count);
  const Scalars b = scalars(instruction[first + 1], a.size());
  define_each(instruction, [&](uint32_t index) { return function(a[index], b[index]); });
}

void Values::map(Instruction instruction, Word first,
                 FunctionRef<Value(const Value&, const Value&, const Value&)> function) {
  const Scalars a = scalars(instruction[first], result_type(instruction).scalar_count);
  const Scalars b = scalars(instruction[first + 1], a.size());
  const Scalars c = scalars(instruction[first + 2], a.size());
  define_each(instruction, [&](uint32_t index) { return function(a[index], b[index], c[index]); });
}

Operand Values::operand_of(const Type& type, Scalars scalars) {
  require(scalars.size() == type.scalar_count, "a value does not have the size of its type");
  const std::span<Value> copy = allocate(scalars.size());
  std::ranges::copy(scalars, copy.begin());
  return {&type, copy};
}

Scalars Values::zeros(const Type& type) {
  const std::span<Value> result = allocate(type.scalar_count);
  count_walk(type);
  size_t next = 0;
  for_each_scalar(type, [&](ir::Type scalar) { result[next++] = Value::constant(scalar, 0); });
  return result;
}

Floats Values::floats(Instruction instruction, const Type& type) const {
  if (type.component().kind != TypeKind::Float) fail_invalid("type %u is used where a float is needed", type.id);
  // The execution modes of floats do not apply to bfloat16.
  FloatMode mode = type.component().is_bfloat ? FloatMode{.is_bfloat = true} : float_modes_.of(type.bits);
  const auto decorated = decorations(instruction.result());
  for (const Decoration& decoration : decorated.entries()) {
    if (decoration.kind == spv::DecorationNoContraction) {
      mode.contracts = false;
    } else if (decoration.kind == spv::DecorationFPFastMathMode) {
      mode.contracts = (decoration.value & (kFastMathAllowContract | spv::FPFastMathModeFastMask)) != 0;
      mode.orders_zeros = (decoration.value & (spv::FPFastMathModeNSZMask | spv::FPFastMathModeFastMask)) == 0;
    } else if (decoration.kind == spv::DecorationFPRoundingMode) {
      mode.rounds_to_zero = type.bits == 16 && decoration.value == spv::FPRoundingModeRTZ;
    }
  }
  if (mode.rounds_to_zero) mode.contracts = false;
  return {type.bits, mode};
}

}  // namespace scoria::spirv
