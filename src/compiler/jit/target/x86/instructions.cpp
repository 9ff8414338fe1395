#include "compiler/jit/target/instructions.h"

#include <llvm/Config/llvm-config.h>

#include <stdexcept>

#include "compiler/jit/module/arithmetic.h"

namespace scoria::jit::target {
namespace {

using ir::Op;

constexpr uint32_t kYmmLanes = 8;
constexpr uint32_t kZmmLanes = 16;
constexpr double kTwoTo31 = 2147483648.0;

// Whether a vector of 32-bit lanes fills an AVX-512 register.
bool is_zmm(const Simd& simd, Value vector) {
  return simd.target().isa == Isa::Avx512 && length_of(vector) == kZmmLanes;
}

// An intrinsic takes exactly one register. This calls `on_register` for each register's worth of 32-bit lanes, and
// joins the results. It takes scalars too; `b` may be null.
Value by_registers(Simd& simd, Value a, Value b, FunctionRef<Value(Value, Value)> on_register) {
  if (!is_vector(a)) {
    const Value vector_a = simd.splat(a, kYmmLanes);
    const Value vector_b = b != nullptr ? simd.splat(b, kYmmLanes) : nullptr;
    return simd.extract(on_register(vector_a, vector_b), uint32_t{0});
  }
  if (is_zmm(simd, a)) return on_register(a, b);
  return simd.concatenate(length_of(a) / kYmmLanes, [&](uint32_t i) {
    const Value piece_a = simd.slice(a, i * kYmmLanes, kYmmLanes);
    const Value piece_b = b != nullptr ? simd.slice(b, i * kYmmLanes, kYmmLanes) : nullptr;
    return on_register(piece_a, piece_b);
  });
}

// Multiplies unsigned bytes by signed ones. Flipping the top bits of one operand gives it the other signedness, and
// adds or takes away 128 times the other's bytes.
Value dot_bytes_with_vnni(Simd& simd, Op op, Value a, Value b) {
  // LLVM 22 has changed the type of the factors.
  const Type factors = LLVM_VERSION_MAJOR >= 22 ? vector_of(simd.integer(8), 4 * length_of(a)) : type_of(a);
  const auto dot = [&](Value of_unsigned, Value of_signed) {
    return simd.intrinsic(
        is_zmm(simd, a) ? "llvm.x86.avx512.vpdpbusd.512" : "llvm.x86.avx512.vpdpbusd.256", {},
        {simd.like(a, 0), simd.reinterpret(of_unsigned, factors), simd.reinterpret(of_signed, factors)});
  };
  const Value top_bits = simd.like(a, 0x80808080);
  if (op == Op::DotS8x4) return simd.sub(dot(simd.binary(LLVMXor, a, top_bits), b), dot(top_bits, b));
  if (op == Op::DotU8x4) return simd.sub(dot(a, simd.binary(LLVMXor, b, top_bits)), dot(a, top_bits));
  return dot(b, a);
}

Value packed_in_register(Simd& simd, Op op, Value a, Value b) {
  const Type halves = vector_of(simd.i16(), 2 * length_of(a));
  const Value x = simd.reinterpret(a, halves);
  const Value y = simd.reinterpret(b, halves);
  const auto native = [&](const char* avx2, const char* avx512) {
    return simd.intrinsic(is_zmm(simd, a) ? avx512 : avx2, {}, {x, y});
  };
  const auto join = [&](Value low, Value high) {
    const uint32_t length = length_of(x);
    return simd.shuffle(simd.reinterpret(simd.keep_apart(low), halves), simd.reinterpret(simd.keep_apart(high), halves),
                        length, [&](uint32_t i) { return i % 2 * length + i; });
  };
  const auto dot_bytes = [&](bool a_is_signed, bool b_is_signed) {
    if (simd.target().byte_dot_products) return dot_bytes_with_vnni(simd, op, a, b);
    // Not pmaddubsw, which saturates.
    const auto widen = [&](Value pairs, bool is_signed, bool high) {
      return simd.binary(is_signed ? LLVMAShr : LLVMLShr, simd.shift_left(pairs, high ? 0 : 8), simd.like(pairs, 8));
    };
    const auto half = [&](bool high) {
      return packed_in_register(simd, Op::Dot16x2, simd.reinterpret(widen(x, a_is_signed, high), type_of(a)),
                                simd.reinterpret(widen(y, b_is_signed, high), type_of(a)));
    };
    const Value low = half(false);
    return simd.add(low, half(true));
  };
  switch (op) {
    case Op::DotS8x4: return dot_bytes(true, true);
    case Op::DotU8x4: return dot_bytes(false, false);
    case Op::DotSU8x4: return dot_bytes(true, false);
    case Op::JoinLow16:
      return a == b ? simd.shuffle(x, nullptr, length_of(x), [](uint32_t i) { return i & ~1U; })
                    : join(a, simd.shift_left(b, 16));
    case Op::JoinHigh16: return join(simd.shift_right(a, 16), b);
    case Op::SubSatU16x2: return simd.generic("llvm.usub.sat", {x, y});
    case Op::Add16x2: return simd.add(x, y);
    case Op::AddSatU16x2: return simd.generic("llvm.uadd.sat", {x, y});
    case Op::Sub16x2: return simd.sub(x, y);
    case Op::Mul16x2: return simd.mul(x, y);
    case Op::MulHiU16x2: return native("llvm.x86.avx2.pmulhu.w", "llvm.x86.avx512.pmulhu.w.512");
    case Op::MulRound16x2: return native("llvm.x86.avx2.pmul.hr.sw", "llvm.x86.avx512.pmul.hr.sw.512");
    case Op::Dot16x2: return native("llvm.x86.avx2.pmadd.wd", "llvm.x86.avx512.pmaddw.d.512");
    default: throw std::logic_error("a packed operation has no translation");
  }
}

Value all_ones_where(Simd& simd, LLVMRealPredicate how, Value a, Value b) {
  return simd.sign_extend(simd.compare(how, a, b), simd.i32());
}

Value saturate_to_i32(Simd& simd, Value value) {
  const Value raw = float_to_int(simd, true, value);
  const Value too_large = all_ones_where(simd, LLVMRealOGE, value, simd.real(type_of(value), kTwoTo31));
  return simd.bit_and(simd.binary(LLVMXor, raw, too_large), all_ones_where(simd, LLVMRealORD, value, value));
}

Value saturate_to_u32(Simd& simd, Value value) {
  const Type type = type_of(value);
  const Value positive = apply(simd, Op::FMax, value, simd.real(type, 0));
  // From 2^31 on, `low` is just the top bit and `high` has the rest.
  const Value low = float_to_int(simd, true, positive);
  const Value high = float_to_int(simd, true, simd.binary(LLVMFSub, positive, simd.real(type, kTwoTo31)));
  const Value joined = simd.bit_or(low, simd.bit_and(high, simd.binary(LLVMAShr, low, simd.like(low, 31))));
  return simd.bit_or(joined, all_ones_where(simd, LLVMRealOGE, positive, simd.real(type, 2 * kTwoTo31)));
}

// Picks by index from the registers [first, first + count) of 32-bit words.
Value pick_words(Simd& simd, const Parts& words, uint32_t first, uint32_t count, Value index) {
  const uint32_t length = length_of(index);
  if (count == 1) {
    const uint32_t lane = first * length;
    const Value source = simd.slice(words[lane / simd.part_lanes()], lane % simd.part_lanes(), length);
    return simd.intrinsic(is_zmm(simd, index) ? "llvm.x86.avx512.permvar.si.512" : "llvm.x86.avx2.permd", {},
                          {source, index});
  }
  const Value low = pick_words(simd, words, first, count / 2, index);
  const Value high = pick_words(simd, words, first + count / 2, count / 2, index);
  return simd.select(simd.nonzero(simd.bit_and(index, simd.like(index, length * count / 2))), high, low);
}

}  // namespace

uint32_t register_lanes(Target target) { return target.mask_registers ? kZmmLanes : kYmmLanes; }

Value packed_arithmetic(Simd& simd, Op op, Value a, Value b) {
  return by_registers(simd, a, b, [&](Value whole_a, Value whole_b) {
    return simd.reinterpret(packed_in_register(simd, op, whole_a, whole_b), type_of(whole_a));
  });
}

Value sort_halves(Simd& simd, Value words) {
  const uint32_t lanes = length_of(words);
  const Value halves = simd.reinterpret(words, vector_of(simd.i16(), 2 * lanes));
  return simd.keep_apart(
      simd.shuffle(halves, nullptr, 2 * lanes, [&](uint32_t i) { return i % lanes * 2 + i / lanes; }));
}

// The processor's own conversion gives INT32_MIN for what does not fit.
Value float_to_int(Simd& simd, bool truncate, Value value) {
  return by_registers(simd, value, nullptr, [&](Value whole, Value) {
    if (!is_zmm(simd, whole)) {
      return simd.intrinsic(truncate ? "llvm.x86.avx.cvtt.ps2dq.256" : "llvm.x86.avx.cvt.ps2dq.256", {}, {whole});
    }
    constexpr uint32_t kCurrentRounding = 4;
    return simd.intrinsic(truncate ? "llvm.x86.avx512.mask.cvttps2dq.512" : "llvm.x86.avx512.mask.cvtps2dq.512", {},
                          {whole, simd.constant(shaped_like(whole, simd.i32()), 0),
                           simd.constant(simd.i16(), UINT16_MAX), simd.u32(kCurrentRounding)});
  });
}

Value saturate_to_int(Simd& simd, bool is_signed, Value value) {
  return is_signed ? saturate_to_i32(simd, value) : saturate_to_u32(simd, value);
}

Value blend(Simd& simd, Value mask, Value if_true, Value if_false) {
  const Type f32 = simd.f32();
  const Value blended = simd.intrinsic("llvm.x86.avx.blendv.ps.256", {},
                                       {simd.as(if_false, f32), simd.as(if_true, f32), simd.as(mask, f32)});
  return simd.as(blended, element_of(if_true));
}

Value mask_bits(Simd& simd, Value mask) {
  return simd.intrinsic("llvm.x86.avx.movmsk.ps.256", {}, {simd.as(mask, simd.f32())});
}

Parts shuffle_words(Simd& simd, const Parts& words, const Parts& lanes) {
  return simd.map(lanes, [&](Value part) {
    return by_registers(simd, part, nullptr, [&](Value index, Value) {
      return pick_words(simd, words, 0, simd.lanes() / length_of(index), index);
    });
  });
}

}  // namespace scoria::jit::target
