#include <stdexcept>

#include "compiler/jit/module/arithmetic.h"
#include "compiler/jit/target/instructions.h"

namespace scoria::jit {
namespace {

using ir::Op;

Value saturate(Simd& simd, bool is_signed, Value value, Type element) {
  if (is_vector(value) && element_bits(value) == 32 && element_bits(element) == 32) {
    return target::saturate_to_int(simd, is_signed, value);
  }
  return simd.intrinsic(is_signed ? "llvm.fptosi.sat" : "llvm.fptoui.sat",
                        {shaped_like(value, element), type_of(value)}, {value});
}

Value unpack_half(Simd& simd, Value words, bool high) {
  const Value halves = is_vector(words)
                           ? simd.slice(target::sort_halves(simd, words), high ? length_of(words) : 0, length_of(words))
                           : simd.truncate(simd.shift_right(words, high ? 16 : 0), simd.i16());
  return simd.cast(LLVMFPExt, simd.as(halves, simd.f16()), simd.f32());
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
    case Op::TruncToInt: return target::float_to_int(simd, true, value);
    case Op::RoundToInt: return target::float_to_int(simd, false, value);
    case Op::FConvert: return simd.cast(to == ir::Type::F64 ? LLVMFPExt : LLVMFPTrunc, value, element);
    case Op::PackHalf: return simd.zero_extend(simd.as_bits(simd.cast(LLVMFPTrunc, value, simd.f16())), element);
    case Op::UnpackHalf: return unpack_half(simd, value, false);
    case Op::UnpackHighHalf: return unpack_half(simd, value, true);
    default: throw std::logic_error("a conversion has no translation");
  }
}

}  // namespace scoria::jit
