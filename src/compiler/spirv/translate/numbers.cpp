#include "compiler/spirv/translate/numbers.h"

#include <limits>

#include "base/error.h"

namespace scoria::spirv {

using ir::F32;
using ir::F64;
using ir::Op;
using ir::U32;
using ir::Value;

namespace {

constexpr double kLeastNormalHalf = 0x1p-14;

// Rounds to odd: an inexact result has its last bit set. Rounding that to 16 bits gives what rounding the F64 directly
// would, where two roundings to nearest might not.
F32 narrow_to_odd(const F64& value) {
  const F32 nearest = value.to<F32>();
  const F64 back = nearest.to<F64>();
  const U32 bits = ir::bitcast<U32>(nearest);
  const U32 towards_zero = select(abs(back) > abs(value), bits - 1, bits);
  return ir::bitcast<F32>(select(back == value, bits, towards_zero | 1));
}

F32 round_to_half(const F32& value, bool towards_zero) {
  const U32 nearest = ir::pack_half(value);
  const F32 back = ir::unpack_half(nearest);
  // If the nearest lies further from zero than the value, the encoding before it is the one towards zero.
  return towards_zero ? ir::unpack_half(select(abs(back) > abs(value), nearest - 1, nearest)) : back;
}

F32 round_to_bfloat(const F32& value, bool towards_zero) {
  constexpr uint32_t kQuietBit = 0x400000;
  const U32 bits = ir::bitcast<U32>(value);
  const U32 rounded = towards_zero ? bits : bits + 0x7FFF + (bits >> 16 & 1);
  return ir::bitcast<F32>(select(is_nan(value), bits | kQuietBit, rounded) & 0xFFFF0000);
}

}  // namespace

Integers::Integers(const Type& type) : bits_(type.bits) {
  if (type.component().kind != TypeKind::Int) fail_invalid("type %u is used where an integer is needed", type.id);
}

Value Integers::truncate(const Value& value) const { return bits_ < 32 ? U32(value) & all_ones() : value; }

Value Integers::sign_extend(const Value& value) const {
  return bits_ < 32 ? ir::I32(value) << (32 - bits_) >> (32 - bits_) : value;
}

Value Integers::apply_unsigned(Op op, const Value& a, const Value& b) const {
  const Value result = ir::apply(op, a, b);
  const bool can_grow = op == Op::Add || op == Op::Sub || op == Op::Mul || op == Op::Shl;
  return can_grow ? truncate(result) : result;
}

Value Integers::apply_signed(Op op, const Value& a, const Value& b) const {
  const Value result = ir::apply(op, sign_extend(a), sign_extend(b));
  return ir::is_comparison(op) ? result : truncate(result);
}

Value Integers::from_unsigned(const Value& value) const {
  if (value.type() == type()) return truncate(value);
  return truncate(ir::convert(bits_ == 64 ? Op::ZeroExtend : Op::Narrow, type(), value));
}

Value Integers::from_signed(const Value& value, const Integers& source) const {
  const Value extended = source.sign_extend(value);
  return bits_ == 64 && source.bits_ < 64 ? ir::convert(Op::SignExtend, type(), extended) : from_unsigned(extended);
}

Value Floats::constant(double value) const { return bits_ == 64 ? Value(F64(value)) : Value(F32(value)); }

Value Floats::round(const Value& value) const {
  if (mode_.is_bfloat) return round_to_bfloat(F32(value), mode_.rounds_to_zero);
  return flush(bits_ == 16 ? round_to_half(F32(value), mode_.rounds_to_zero) : value);
}

Value Floats::flush(const Value& value) const {
  if (!mode_.flushes_denormals) return value;
  const double least_normal = bits_ == 16   ? kLeastNormalHalf
                              : bits_ == 32 ? std::numeric_limits<float>::min()
                                            : std::numeric_limits<double>::min();
  const Value is_denormal = ir::apply(Op::FLt, ir::apply(Op::FAbs, value), constant(least_normal));
  return choose(is_denormal, ir::apply(Op::FMul, value, constant(0)), value);
}

Value Floats::convert(const Value& value) const {
  if (value.type() == type()) return round(value);
  return round(bits_ == 16 ? narrow_to_odd(F64(value)) : ir::convert(Op::FConvert, type(), value));
}

Value Floats::sum(Op op, const Value& a, const Value& b) const {
  // Rounding to nearest in an F32 first could carry the sum up to the next binary16 value.
  if (mode_.rounds_to_zero) return convert(ir::apply(op, F32(a).to<F64>(), F32(b).to<F64>()));
  return round(ir::apply(op, a, b));
}

Value Floats::fused(const Value& a, const Value& b, const Value& c) const { return round(ir::apply(Op::Fma, a, b, c)); }

Value Floats::multiply_add(const Value& a, const Value& b, const Value& c) const {
  return mode_.contracts ? fused(a, b, c) : add(multiply(a, b), c);
}

Value Floats::dot(Scalars a, Scalars b) const {
  require(!a.empty() && a.size() == b.size(), "the operands of a product differ in size");
  const Floats steps = intermediate();
  Value total = steps.multiply(a[0], b[0]);
  for (size_t index = 1; index < a.size(); ++index) total = steps.multiply_add(a[index], b[index], total);
  return steps.bits_ == bits_ ? total : round(total);
}

Value min_or_max_number(Op op, const Value& a, const Value& b) {
  return choose(ir::apply(Op::FNe, b, b), a, ir::apply(op, a, b));
}

Value to_bits(const Type& scalar, const Value& value) {
  if (scalar.kind == TypeKind::Bool) return select(ir::Bool(value), U32(1), U32(0));
  if (scalar.kind != TypeKind::Float) return value;
  if (scalar.is_bfloat) return ir::bitcast<U32>(F32(value)) >> 16;
  if (scalar.bits == 16) return ir::pack_half(F32(value));
  return ir::convert(Op::Bitcast, Integers(scalar.bits).type(), value);
}

Value from_bits(const Type& scalar, const Value& bits) {
  if (scalar.kind == TypeKind::Bool) return U32(bits) != 0;
  if (scalar.kind != TypeKind::Float) return bits;
  if (scalar.is_bfloat) return ir::bitcast<F32>(U32(bits) << 16);
  if (scalar.bits == 16) return ir::unpack_half(U32(bits));
  return ir::convert(Op::Bitcast, ir_type(scalar), bits);
}

ir::U64 join_words(const Value& low, const Value& high) {
  return U32(low).to<ir::U64>() | U32(high).to<ir::U64>() << 32;
}

}  // namespace scoria::spirv
