#include <stdexcept>

#include "compiler/jit/module/arithmetic.h"

namespace scoria::jit {
namespace {

using ir::Op;

constexpr double kTwoTo31 = 2147483648.0;

// The processor's own conversion, which gives INT32_MIN for what does not fit.
Value native_to_int(Simd& simd, bool truncate, Value value) {
  return by_registers(simd, value, nullptr, [&](Value whole, Value) {
    if (!simd.is_zmm(whole)) {
      return simd.intrinsic(truncate ? "llvm.x86.avx.cvtt.ps2dq.256" : "llvm.x86.avx.cvt.ps2dq.256", {}, {whole});
    }
    constexpr uint32_t kCurrentRounding = 4;
    return simd.intrinsic(truncate ? "llvm.x86.avx512.mask.cvttps2dq.512" : "llvm.x86.avx512.mask.cvtps2dq.512", {},
                          {whole, simd.constant(shaped_like(whole, simd.i32()), 0),
                           simd.constant(simd.i16(), UINT16_MAX), simd.u32(kCurrentRounding)});
  });
}

Value all_ones_where(Simd& simd, LLVMRealPredicate how, Value a, Value b) {
  return simd.sign_extend(simd.compare(how, a, b), simd.i32());
}

Value saturate_to_i32(Simd& simd, Value value) {
  const Value raw = native_to_int(simd, true, value);
  const Value too_large = all_ones_where(simd, LLVMRealOGE, value, simd.real(type_of(value), kTwoTo31));
  return simd.both(simd.binary(LLVMXor, raw, too_large), all_ones_where(simd, LLVMRealORD, value, value));
}

Value saturate_to_u32(Simd& simd, Value value) {
  const Type type = type_of(value);
  const Value positive = apply(simd, Op::FMax, value, simd.real(type, 0));
  // From 2^31 on, `low` is just the top bit and `high` has the rest.
  const Value low = native_to_int(simd, true, positive);
  const Value high = native_to_int(simd, true, simd.binary(LLVMFSub, positive, simd.real(type, kTwoTo31)));
  const Value joined = simd.either(low, simd.both(high, simd.binary(LLVMAShr, low, simd.like(low, 31))));
  return simd.either(joined, all_ones_where(simd, LLVMRealOGE, positive, simd.real(type, 2 * kTwoTo31)));
}

// LLVM's saturating conversions go lane by lane, so the common ones are spelled out.
Value saturate(Simd& simd, bool is_signed, Value value, Type element) {
  if (is_vector(value) && element_bits(value) == 32 && element_bits(element) == 32) {
    return is_signed ? saturate_to_i32(simd, value) : saturate_to_u32(simd, value);
  }
  return simd.intrinsic(is_signed ? "llvm.fptosi.sat" : "llvm.fptoui.sat",
                        {shaped_like(value, element), type_of(value)}, {value});
}

}  // namespace

Value convert(Simd& simd, Op op, ir::Type to, Value value) {
  const Type element = simd.stored_type(to, false);
  switch (op) {
    case Op::Bitcast: return simd.from_stored(simd.to_stored(value), to);
    case Op::ZeroExtend: return simd.zero_extend(value, element);
    case Op::SignExtend: return simd.sign_extend(value, element);
    case Op::Narrow: return simd.truncate(value, element);
    case Op::SToF: return simd.cast(LLVMSIToFP, value, element);
    case Op::UToF: return simd.cast(LLVMUIToFP, value, element);
    case Op::FToS: return saturate(simd, true, value, element);
    case Op::FToU: return saturate(simd, false, value, element);
    case Op::TruncToInt: return native_to_int(simd, true, value);
    case Op::RoundToInt: return native_to_int(simd, false, value);
    case Op::FConvert: return simd.cast(to == ir::Type::F64 ? LLVMFPExt : LLVMFPTrunc, value, element);
    case Op::PackHalf: return simd.zero_extend(simd.as_bits(simd.cast(LLVMFPTrunc, value, simd.f16())), element);
    case Op::UnpackHalf: return simd.cast(LLVMFPExt, simd.as(simd.truncate(value, simd.i16()), simd.f16()), element);
    default: throw std::logic_error("a conversion has no translation");
  }
}

}  // namespace scoria::jit
