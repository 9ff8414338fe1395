#include "compiler/jit/module/arithmetic.h"

#include <stdexcept>

#include "compiler/jit/target/instructions.h"

namespace scoria::jit {
namespace {

using ir::Op;

Value high_product(Simd& simd, LLVMOpcode extend, Value a, Value b) {
  const uint32_t bits = element_bits(a);
  const Type wide = simd.integer(2 * bits);
  const Value wide_a = simd.cast(extend, a, wide);
  const Value wide_b = simd.cast(extend, b, wide);
  return simd.truncate(simd.shift_right(simd.mul(wide_a, wide_b), bits), element_of(a));
}

Value safe_divisor(Simd& simd, bool is_signed, Value dividend, Value divisor) {
  Value traps = simd.compare(LLVMIntEQ, divisor, simd.like(divisor, 0));
  const Value minus_one = is_signed ? simd.compare(LLVMIntEQ, divisor, simd.like(divisor, UINT64_MAX)) : nullptr;
  if (is_signed && !is_zero(minus_one)) {
    const Value least = simd.like(dividend, uint64_t{1} << (element_bits(dividend) - 1));
    traps = simd.bit_or(traps, simd.bit_and(minus_one, simd.compare(LLVMIntEQ, dividend, least)));
  }
  return simd.select(traps, simd.like(divisor, 1), divisor);
}

Value divide(Simd& simd, bool is_signed, bool remainder, Value a, Value b) {
  const Value divisor = safe_divisor(simd, is_signed, a, b);
  if (!is_vector(a) || element_bits(a) != 32 || LLVMIsConstant(divisor) != 0) {
    return simd.binary(remainder ? (is_signed ? LLVMSRem : LLVMURem) : (is_signed ? LLVMSDiv : LLVMUDiv), a, divisor);
  }
  // No vector instruction divides integers. A quotient of doubles truncates to the exact result for 32 bits.
  const LLVMOpcode widen = is_signed ? LLVMSIToFP : LLVMUIToFP;
  const Value wide_a = simd.cast(widen, a, simd.f64());
  const Value wide_divisor = simd.cast(widen, divisor, simd.f64());
  const Value quotient =
      simd.cast(is_signed ? LLVMFPToSI : LLVMFPToUI, simd.binary(LLVMFDiv, wide_a, wide_divisor), simd.i32());
  return remainder ? simd.sub(a, simd.mul(quotient, divisor)) : quotient;
}

Value shift(Simd& simd, LLVMOpcode op, Value value, Value count) {
  return simd.binary(op, value, simd.bit_and(count, simd.like(count, element_bits(count) - 1)));
}

Value apply_integer(Simd& simd, Op op, Value a, Value b) {
  switch (op) {
    case Op::Add: return simd.add(a, b);
    case Op::Sub: return simd.sub(a, b);
    case Op::Mul: return simd.mul(a, b);
    case Op::MulHiU: return high_product(simd, LLVMZExt, a, b);
    case Op::MulHiS: return high_product(simd, LLVMSExt, a, b);
    case Op::DivU: return divide(simd, false, false, a, b);
    case Op::DivS: return divide(simd, true, false, a, b);
    case Op::RemU: return divide(simd, false, true, a, b);
    case Op::RemS: return divide(simd, true, true, a, b);
    case Op::And: return simd.bit_and(a, b);
    case Op::Or: return simd.bit_or(a, b);
    case Op::Xor: return simd.binary(LLVMXor, a, b);
    case Op::Not: return simd.invert(a);
    case Op::Shl: return shift(simd, LLVMShl, a, b);
    case Op::ShrU: return shift(simd, LLVMLShr, a, b);
    case Op::ShrS: return shift(simd, LLVMAShr, a, b);
    case Op::MinU: return simd.generic("llvm.umin", {a, b});
    case Op::MinS: return simd.generic("llvm.smin", {a, b});
    case Op::MaxU: return simd.generic("llvm.umax", {a, b});
    case Op::MaxS: return simd.generic("llvm.smax", {a, b});
    case Op::PopCount: return simd.generic("llvm.ctpop", {a});
    case Op::LeadingZeros: return simd.generic("llvm.ctlz", {a, simd.constant(simd.i1(), 0)});
    case Op::TrailingZeros: return simd.count_trailing_zeros(a);
    default: throw std::logic_error("an integer operation has no translation");
  }
}

Value apply_real(Simd& simd, Op op, Value a, Value b, Value c) {
  switch (op) {
    case Op::FAdd: return simd.binary(LLVMFAdd, a, b);
    case Op::FSub: return simd.binary(LLVMFSub, a, b);
    case Op::FMul: return simd.binary(LLVMFMul, a, b);
    case Op::FDiv: return simd.binary(LLVMFDiv, a, b);
    case Op::Fma: return simd.generic("llvm.fma", {a, b, c});
    case Op::FNeg: return simd.negate_real(a);
    case Op::FAbs: return simd.generic("llvm.fabs", {a});
    case Op::FMin: return simd.select(simd.compare(LLVMRealOLT, a, b), a, b);
    case Op::FMax: return simd.select(simd.compare(LLVMRealOGT, a, b), a, b);
    case Op::Sqrt: return simd.generic("llvm.sqrt", {a});
    case Op::Floor: return simd.generic("llvm.floor", {a});
    case Op::Ceil: return simd.generic("llvm.ceil", {a});
    case Op::Trunc: return simd.generic("llvm.trunc", {a});
    case Op::RoundEven: return simd.generic("llvm.roundeven", {a});
    default: throw std::logic_error("a floating-point operation has no translation");
  }
}

Value compare(Simd& simd, Op op, Value a, Value b) {
  switch (op) {
    case Op::Eq: return simd.compare(LLVMIntEQ, a, b);
    case Op::Ne: return simd.compare(LLVMIntNE, a, b);
    case Op::LtU: return simd.compare(LLVMIntULT, a, b);
    case Op::LtS: return simd.compare(LLVMIntSLT, a, b);
    case Op::LeU: return simd.compare(LLVMIntULE, a, b);
    case Op::LeS: return simd.compare(LLVMIntSLE, a, b);
    case Op::FEq: return simd.compare(LLVMRealOEQ, a, b);
    case Op::FNe: return simd.compare(LLVMRealUNE, a, b);
    case Op::FLt: return simd.compare(LLVMRealOLT, a, b);
    case Op::FLe: return simd.compare(LLVMRealOLE, a, b);
    default: throw std::logic_error("a comparison has no translation");
  }
}

}  // namespace

Value apply(Simd& simd, Op op, Value a, Value b, Value c) {
  if (op == Op::Select) return simd.choose(a, b, c);
  if (ir::is_comparison(op)) return simd.to_bool(compare(simd, op, a, b));
  if (ir::has(op, ir::kPacked)) return target::packed_arithmetic(simd, op, a, b);
  return ir::takes_floats(op) ? apply_real(simd, op, a, b, c) : apply_integer(simd, op, a, b);
}

}  // namespace scoria::jit
