#include <algorithm>
#include <bit>
#include <optional>

#include "compiler/jit/target/x86/quick/select.h"

namespace scoria::jit::quick {
namespace {

using ir::Op;
using namespace x86;

constexpr uint32_t kSignBit = 1U << 31;
constexpr float kTwoTo31 = 2147483648.0F;

// The immediates of vcmpps and vroundps.
enum Predicate : uint8_t { kEqual = 0, kLess = 1, kLessOrEqual = 2, kNotEqual = 4, kOrdered = 7, kGreaterOrEqual = 13 };
enum Rounding : uint8_t { kToEven = 8, kDown = 9, kUp = 10, kToZero = 11 };

// One vector of the result of an operation. A uniform value is worked out in all lanes of one.
class VectorSelector {
 public:
  VectorSelector(Values& values, ir::Id id, uint32_t part)
      : values_(values), id_(id), op_(values.function()[id].op), part_(part) {}

  Reg on_32_bits() {
    if (ir::is_conversion(op_)) return convert();
    if (op_ == Op::Select) return choose();
    return ir::takes_floats(op_) ? on_floats() : on_integers();
  }

  // Enough for addresses.
  Reg on_64_bits() {
    switch (op_) {
      case Op::Add: return binary(kVpaddq);
      case Op::Sub: return binary(kVpsubq);
      case Op::And:
      case Op::Or:
      case Op::Xor:
      case Op::Not: return on_integers();
      case Op::Bitcast: return get(0);
      case Op::ZeroExtend: {
        const Reg words = values_.lanes(operand(0), part_ / 2);
        return values_.vector(kVpmovzxdq, part_ % 2 == 0 ? words : values_.high_half(words));
      }
      default: return kNoReg;
    }
  }

 private:
  ir::Id operand(uint32_t index) const { return values_.function().operand(id_, index); }
  Reg get(uint32_t index) { return values_.lanes(operand(index), part_); }
  Reg real(float number) { return values_.splat(std::bit_cast<uint32_t>(number)); }
  bool is_zero(uint32_t index) const { return values_.known_bits_or(operand(index), 1) == 0; }
  // Where the top bit is clear, the signed form of an operation gives the same result.
  bool is_small(uint32_t index) const { return values_.upper_bound(operand(index)) <= INT32_MAX; }

  Reg binary(Opcode opcode, int32_t immediate = 0) {
    const Reg a = get(0);
    return values_.vector(opcode, a, get(1), immediate);
  }

  Reg choose() {
    const Reg mask = get(0);
    if (is_zero(2)) return values_.vector(kVpand, mask, get(1));
    if (is_zero(1)) return values_.vector(kVpandn, mask, get(2));
    const Reg if_true = get(1);
    return values_.blend(mask, if_true, get(2));
  }

  Reg shift(Opcode by_vector, Opcode by_immediate) {
    const Reg a = get(0);
    if (const auto count = values_.known_bits(operand(1)))
      return values_.vector_immediate(by_immediate, a, *count % 32);
    const bool is_in_range = values_.upper_bound(operand(1)) < 32;
    return values_.vector(by_vector, a, is_in_range ? get(1) : values_.vector(kVpand, get(1), values_.splat(31)));
  }

  Reg multiply() {
    const uint64_t factor = values_.known_bits_or(operand(1), 0);
    if (!std::has_single_bit(factor)) return binary(kVpmulld);
    return values_.vector_immediate(kVpslld, get(0), std::countr_zero(factor));
  }

  Reg greater(uint32_t left, uint32_t right) {
    const Reg a = get(left);
    return values_.vector(kVpcmpgtd, a, get(right));
  }

  Reg at_most_unsigned(uint32_t left, uint32_t right) {
    const Reg a = get(left);
    return values_.vector(kVpcmpeqd, values_.vector(kVpminud, a, get(right)), a);
  }

  Reg join_halves(Reg low, Reg high) { return values_.vector(kVpblendw, low, high, 0xAA); }

  Reg dot_bytes(bool a_is_signed, bool b_is_signed) {
    const auto widen = [&](uint32_t index, bool is_signed, bool high) {
      const Reg pairs = high ? get(index) : values_.vector_immediate(kVpsllw, get(index), 8);
      return values_.vector_immediate(is_signed ? kVpsraw : kVpsrlw, pairs, 8);
    };
    const auto half = [&](bool high) {
      const Reg a = widen(0, a_is_signed, high);
      return values_.vector(kVpmaddwd, a, widen(1, b_is_signed, high));
    };
    const Reg low = half(false);
    return values_.vector(kVpaddd, low, half(true));
  }

  Reg on_integers() {
    switch (op_) {
      case Op::Add: return binary(kVpaddd);
      case Op::Sub: return binary(kVpsubd);
      case Op::Mul: return multiply();
      case Op::And: return binary(kVpand);
      case Op::Or: return binary(kVpor);
      case Op::Xor: return binary(kVpxor);
      case Op::Not: return values_.invert(get(0));
      case Op::Shl: return shift(kVpsllvd, kVpslld);
      case Op::ShrU: return shift(kVpsrlvd, kVpsrld);
      case Op::ShrS: return shift(kVpsravd, kVpsrad);
      case Op::MinU: return binary(kVpminud);
      case Op::MinS: return binary(kVpminsd);
      case Op::MaxU: return binary(kVpmaxud);
      case Op::MaxS: return binary(kVpmaxsd);
      case Op::Add16x2: return binary(kVpaddw);
      case Op::Sub16x2: return binary(kVpsubw);
      case Op::AddSatU16x2: return binary(kVpaddusw);
      case Op::SubSatU16x2: return binary(kVpsubusw);
      case Op::JoinLow16: return join_halves(get(0), values_.vector_immediate(kVpslld, get(1), 16));
      case Op::JoinHigh16: return join_halves(values_.vector_immediate(kVpsrld, get(0), 16), get(1));
      case Op::Mul16x2: return binary(kVpmullw);
      case Op::MulHiU16x2: return binary(kVpmulhuw);
      case Op::MulRound16x2: return binary(kVpmulhrsw);
      case Op::Dot16x2: return binary(kVpmaddwd);
      case Op::DotS8x4: return dot_bytes(true, true);
      case Op::DotU8x4: return dot_bytes(false, false);
      case Op::DotSU8x4: return dot_bytes(true, false);
      case Op::Eq: return binary(kVpcmpeqd);
      case Op::Ne: return values_.invert(binary(kVpcmpeqd));
      case Op::LtS: return greater(1, 0);
      case Op::LeS: return values_.invert(greater(0, 1));
      case Op::LtU: return is_small(0) && is_small(1) ? greater(1, 0) : values_.invert(at_most_unsigned(1, 0));
      case Op::LeU: return at_most_unsigned(0, 1);
      default: return kNoReg;
    }
  }

  // The instruction overwrites an operand, which is best one that is needed no more. Its last may be in memory.
  Reg fma() {
    const std::array regs{get(0), get(1), get(2)};
    const auto dies = [&](uint32_t index) { return values_.is_last_use(operand(index), id_); };
    if (dies(2) || (!dies(0) && !dies(1))) return values_.fused(kVfmadd231ps, regs[2], regs[0], regs[1]);
    const uint32_t dying = dies(0) ? 0 : 1;
    const bool factor_is_constant = ir::is_leaf(values_.function()[operand(1 - dying)].op);
    return factor_is_constant ? values_.fused(kVfmadd132ps, regs[dying], regs[2], regs[1 - dying])
                              : values_.fused(kVfmadd213ps, regs[dying], regs[1 - dying], regs[2]);
  }

  Reg on_floats() {
    switch (op_) {
      case Op::FAdd: return binary(kVaddps);
      case Op::FSub: return binary(kVsubps);
      case Op::FMul: return binary(kVmulps);
      case Op::FDiv: return binary(kVdivps);
      case Op::Fma: return fma();
      case Op::FNeg: return values_.vector(kVpxor, get(0), values_.splat(kSignBit));
      case Op::FAbs: return values_.vector(kVpand, get(0), values_.splat(~kSignBit));
      case Op::FMin: return binary(kVminps);
      case Op::FMax: return binary(kVmaxps);
      case Op::Sqrt: return values_.vector(kVsqrtps, get(0));
      case Op::Floor: return values_.vector_immediate(kVroundps, get(0), kDown);
      case Op::Ceil: return values_.vector_immediate(kVroundps, get(0), kUp);
      case Op::Trunc: return values_.vector_immediate(kVroundps, get(0), kToZero);
      case Op::RoundEven: return values_.vector_immediate(kVroundps, get(0), kToEven);
      case Op::FEq: return binary(kVcmpps, kEqual);
      case Op::FNe: return binary(kVcmpps, kNotEqual);
      case Op::FLt: return binary(kVcmpps, kLess);
      case Op::FLe: return binary(kVcmpps, kLessOrEqual);
      default: return kNoReg;
    }
  }

  // Each half converts exactly, and their sum is rounded once.
  Reg unsigned_to_float(Reg a) {
    const Reg high = values_.vector(kVcvtdq2ps, values_.vector_immediate(kVpsrld, a, 16));
    const Reg low = values_.vector(kVcvtdq2ps, values_.vector(kVpand, a, values_.splat(UINT16_MAX)));
    return values_.fused(kVfmadd231ps, low, high, real(65536));
  }

  // The processor's own conversion gives INT32_MIN for what does not fit.
  Reg saturate_signed(Reg a) {
    const Reg raw = values_.vector(kVcvttps2dq, a);
    const Reg limited = values_.vector(kVpxor, raw, values_.vector(kVcmpps, a, real(kTwoTo31), kGreaterOrEqual));
    return values_.vector(kVpand, limited, values_.vector(kVcmpps, a, a, kOrdered));
  }

  // From 2^31 on, `low` is just the top bit and `high` has the rest.
  Reg saturate_unsigned(Reg a) {
    const Reg positive = values_.vector(kVmaxps, a, real(0));
    const Reg low = values_.vector(kVcvttps2dq, positive);
    const Reg high = values_.vector(kVcvttps2dq, values_.vector(kVsubps, positive, real(kTwoTo31)));
    const Reg rest = values_.vector(kVpand, high, values_.vector_immediate(kVpsrad, low, 31));
    const Reg joined = values_.vector(kVpor, low, rest);
    return values_.vector(kVpor, joined, values_.vector(kVcmpps, positive, real(2 * kTwoTo31), kGreaterOrEqual));
  }

  Reg unpack_half(Reg halves) {
    return values_.vector(kVcvtph2ps, values_.vector(kVpackusdw.xmm(), halves, values_.high_half(halves)));
  }

  Reg convert() {
    const Reg a = get(0);
    switch (op_) {
      case Op::Bitcast: return a;
      case Op::SToF: return values_.vector(kVcvtdq2ps, a);
      case Op::UToF: return is_small(0) ? values_.vector(kVcvtdq2ps, a) : unsigned_to_float(a);
      case Op::FToS: return saturate_signed(a);
      case Op::FToU: return saturate_unsigned(a);
      case Op::TruncToInt: return values_.vector(kVcvttps2dq, a);
      case Op::RoundToInt: return values_.vector(kVcvtps2dq, a);
      case Op::PackHalf: return values_.vector(kVpmovzxwd, values_.extract(Bank::Vector, kVcvtps2ph, a, 0));
      case Op::UnpackHalf: return unpack_half(values_.vector(kVpand, a, values_.splat(UINT16_MAX)));
      case Op::UnpackHighHalf: return unpack_half(values_.vector_immediate(kVpsrld, a, 16));
      default: return kNoReg;
    }
  }

  Values& values_;
  ir::Id id_;
  Op op_;
  uint32_t part_;
};

}  // namespace

bool select_vector_arithmetic(Values& values, ir::Id id) {
  const ir::Function& function = values.function();
  const ir::Instruction& instruction = function[id];
  const auto is_wide = [&](ir::Id value) { return ir::size_bytes(function[value].type) == 8; };
  if (is_wide(id) ? !instruction.varying : std::ranges::any_of(function.operands(id), is_wide)) return false;
  Parts parts{};
  for (uint32_t part = 0; part < values.part_count(instruction.type, instruction.varying); ++part) {
    VectorSelector selector(values, id, part);
    parts[part] = is_wide(id) ? selector.on_64_bits() : selector.on_32_bits();
    if (parts[part] == kNoReg) return false;
  }
  if (!instruction.varying && instruction.type != ir::Type::F32) {
    parts[0] = values.extract(Bank::General, kVmovdStore, parts[0]);
  }
  values.define(id, parts);
  return true;
}

}  // namespace scoria::jit::quick
