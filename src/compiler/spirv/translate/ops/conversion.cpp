// Conversions between numbers, addresses and their bits.

#include "compiler/spirv/translate/ops/operations.h"

namespace scoria::spirv {
namespace {

using ir::Op;
using ir::Value;

const Type& source_type(Values& values, Instruction instruction) {
  return *values.get(instruction[UnaryOp::kOperand]).type;
}

void float_to_integer(Values& values, Instruction instruction, bool is_signed) {
  const Integers to(values.result_type(instruction));
  values.map(instruction, UnaryOp::kOperand, [&](const Value& x) {
    // Results out of range are undefined, so the cheapest conversion that covers the range serves.
    const bool fits_i32 = x.type() == ir::Type::F32 && to.bits() <= (is_signed ? 32 : 16);
    return to.truncate(ir::convert(fits_i32 ? Op::TruncToInt : is_signed ? Op::FToS : Op::FToU, to.type(), x));
  });
}

void integer_to_float(Values& values, Instruction instruction, bool is_signed) {
  const Integers from(source_type(values, instruction));
  const Floats to = values.floats(instruction, values.result_type(instruction));
  values.map(instruction, UnaryOp::kOperand, [&](const Value& x) {
    const Op op = is_signed || from.bits() < 32 ? Op::SToF : Op::UToF;
    const Value converted = ir::convert(op, to.type(), is_signed ? from.sign_extend(x) : x);
    return to.bits() == 16 && from.bits() > 8 ? to.round(converted) : converted;
  });
}

void convert_float(Values& values, Instruction instruction) {
  const Floats from = values.floats(instruction, source_type(values, instruction));
  const Floats to = values.floats(instruction, values.result_type(instruction));
  values.map(instruction, UnaryOp::kOperand, [&](const Value& x) { return to.convert(from.flush(x)); });
}

uint32_t bits_of_component(const Type& type) {
  if (type.is_physical_pointer()) return 64;
  require(type.bits != 0, "OpBitcast needs numbers or addresses");
  return type.bits;
}

void bitcast(Values& values, Instruction instruction) {
  const Operand source = values.get(instruction[UnaryOp::kOperand]);
  const Type& from = *source.type;
  const Type& to = values.result_type(instruction);
  const Integers from_width(bits_of_component(from));
  const Integers to_width(bits_of_component(to));
  require(source.scalars.size() * from_width.bits() == size_t{to.scalar_count} * to_width.bits(),
          "OpBitcast changes the size");
  const auto source_bits = [&](uint32_t index) { return to_bits(from.component(), source.scalars[index]); };

  values.define_each(instruction, [&](uint32_t index) {
    const uint32_t first_bit = index * to_width.bits();
    const uint32_t first = first_bit / from_width.bits();
    Value bits = source_bits(first);
    if (to_width.bits() == from_width.bits()) return from_bits(to.component(), bits);
    bits = to_width.from_unsigned(ir::apply(Op::ShrU, bits, from_width.constant(first_bit % from_width.bits())));
    for (uint32_t part = 1; part < to_width.bits() / from_width.bits(); ++part) {
      const Value next = to_width.from_unsigned(source_bits(first + part));
      bits = ir::apply(Op::Or, bits, ir::apply(Op::Shl, next, to_width.constant(part * from_width.bits())));
    }
    return from_bits(to.component(), bits);
  });
}

}  // namespace

bool translate_conversion(Values& values, Instruction instruction) {
  switch (instruction.opcode()) {
    case spv::OpConvertFToU: float_to_integer(values, instruction, false); break;
    case spv::OpConvertFToS: float_to_integer(values, instruction, true); break;
    case spv::OpConvertUToF: integer_to_float(values, instruction, false); break;
    case spv::OpConvertSToF: integer_to_float(values, instruction, true); break;
    case spv::OpFConvert: convert_float(values, instruction); break;
    case spv::OpBitcast: bitcast(values, instruction); break;
    case spv::OpUConvert:
    case spv::OpConvertPtrToU: {
      const Integers to(values.result_type(instruction));
      values.map(instruction, UnaryOp::kOperand, [&](const Value& x) { return to.from_unsigned(x); });
      break;
    }
    case spv::OpSConvert: {
      const Integers from(source_type(values, instruction));
      const Integers to(values.result_type(instruction));
      values.map(instruction, UnaryOp::kOperand, [&](const Value& x) { return to.from_signed(x, from); });
      break;
    }
    case spv::OpConvertUToPtr:
      values.map(instruction, UnaryOp::kOperand, [](const Value& x) { return Integers(64).from_unsigned(x); });
      break;
    case spv::OpQuantizeToF16:
      values.map(instruction, UnaryOp::kOperand,
                 [](const Value& x) { return Floats(16, {.flushes_denormals = true}).round(x); });
      break;
    default: return false;
  }
  return true;
}

}  // namespace scoria::spirv
