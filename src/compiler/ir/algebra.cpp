#include "compiler/ir/algebra.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "compiler/ir/evaluate.h"

namespace scoria::ir {
namespace {

// How far a rule follows operands back, so that each takes constant time.
constexpr uint32_t kMaxDepth = 5;

uint32_t width_of(uint64_t bits) { return static_cast<uint32_t>(std::bit_width(bits)); }

// The identities for one operation `a op b`. Each gives the value to use instead, or kNoId if none applies.
//
// They keep a canonical form: a constant is the second operand, it is added last, and a left shift by one is a
// multiplication. So (i + 1) << 2 becomes i * 4 + 4, and shares i * 4 with the address of the element before it.
class Rules {
 public:
  Rules(Emitter& emitter, Type type, const Operands& operands)
      : out_(emitter),
        code_(emitter.function()),
        type_(type),
        a_(operands[0]),
        b_(operands.size() > 1 ? operands[1] : kNoId),
        c_(operands.size() > 2 ? operands[2] : kNoId),
        b_bits_(b_ != kNoId ? emitter.constant_bits(b_) : std::nullopt) {}

  Id apply(Op op) {
    switch (op) {
      case Op::Add: return add();
      case Op::Sub: return subtract();
      case Op::Mul: return multiply();
      case Op::DivU:
      case Op::RemU: return divide_unsigned(op);
      case Op::DivS: return as_unsigned(Op::DivU);
      case Op::RemS: return as_unsigned(Op::RemU);
      case Op::And: return bitwise_and();
      case Op::Or: return bitwise_or();
      case Op::Xor: return bitwise_xor();
      case Op::Not: return bitwise_not();
      case Op::Shl: return shift_left();
      case Op::ShrU: return shift_right();
      case Op::ShrS: return shift_right_signed();
      case Op::MinU: return min_unsigned();
      case Op::MaxU: return max_unsigned();
      case Op::MinS: return as_unsigned(Op::MinU);
      case Op::MaxS: return as_unsigned(Op::MaxU);
      case Op::Eq:
      case Op::Ne: return equality(op == Op::Eq);
      case Op::LtU: return less_unsigned();
      case Op::LeU: return less_or_equal_unsigned();
      case Op::Select: return select();
      case Op::FMul: return is_one(b_) ? a_ : kNoId;
      case Op::Fma: return is_one(b_) ? make(Op::FAdd, {a_, c_}) : kNoId;
      case Op::FDiv: return divide_by_power_of_two();
      case Op::FNeg: return is(a_, Op::FNeg) ? left_of(a_) : kNoId;
      case Op::Bitcast: return bitcast();
      case Op::Narrow: return narrow();
      case Op::UnpackHalf: return constant_in(a_, Op::ShrU) == 16 ? make(Op::UnpackHighHalf, {left_of(a_)}) : kNoId;
      case Op::PackHalf: return repack_half();
      case Op::UToF: return is_non_negative(a_) ? make(Op::SToF, {a_}) : kNoId;
      default: return kNoId;
    }
  }

 private:
  bool is(Id id, Op op) const { return code_[id].op == op; }
  Id left_of(Id id) const { return code_.operand(id, 0); }
  Id right_of(Id id) const { return code_.operand(id, 1); }
  // The constant of `x op constant`.
  std::optional<uint64_t> constant_in(Id id, Op op) const {
    return is(id, op) ? out_.constant_bits(right_of(id)) : std::nullopt;
  }
  Id make(Op op, const Operands& operands) { return out_.emit(op, type_, operands); }
  Id constant(uint64_t bits) { return out_.constant(type_, bits); }
  uint32_t shift_count() const { return *b_bits_ & (size_bytes(type_) * 8 - 1); }
  bool is_one(Id id) const {
    return out_.constant_bits(id) ==
           (type_ == Type::F32 ? std::bit_cast<uint32_t>(1.0F) : std::bit_cast<uint64_t>(1.0));
  }
  bool is_non_negative(Id id) const { return upper_bound(id) <= all_bits(code_[id].type) >> 1; }

  // The greatest value that any lane can have, read as unsigned.
  uint64_t upper_bound(Id id, uint32_t depth = kMaxDepth) const {
    const Instruction& instruction = code_[id];
    const uint64_t type_max = all_bits(instruction.type);
    if (instruction.op == Op::Const) return instruction.imm;
    if (depth == 0) return type_max;
    const auto bound = [&](uint32_t index) { return upper_bound(code_.operand(id, index), depth - 1); };
    uint64_t result = 0;
    switch (instruction.op) {
      case Op::LaneIndex: return code_.lanes - 1;
      case Op::PopCount:
      case Op::LeadingZeros:
      case Op::TrailingZeros: return size_bytes(instruction.type) * 8;
      case Op::PackHalf: return 0xFFFF;
      case Op::Add: return __builtin_add_overflow(bound(0), bound(1), &result) ? type_max : std::min(result, type_max);
      case Op::Mul: return __builtin_mul_overflow(bound(0), bound(1), &result) ? type_max : std::min(result, type_max);
      case Op::And:
      case Op::MinU: return std::min(bound(0), bound(1));
      case Op::Or:
      case Op::Xor: return ~uint64_t{0} >> std::countl_zero(bound(0) | bound(1) | 1);
      case Op::ShrU: return bound(0) >> (constant_in(id, Op::ShrU).value_or(0) & (width_of(type_max) - 1));
      case Op::DivU: return bound(0) / std::max<uint64_t>(constant_in(id, Op::DivU).value_or(1), 1);
      case Op::RemU: return std::min(bound(0), bound(1) - 1);
      case Op::Select: return std::max(bound(1), bound(2));
      case Op::ZeroExtend: return bound(0);
      case Op::Result: {
        const uint32_t bytes = code_[left_of(id)].access().component_bytes;
        return bytes < 4 ? (uint64_t{1} << bytes * 8) - 1 : type_max;
      }
      default: return type_max;
    }
  }

  Id add() {
    if (b_bits_ == 0) return a_;
    if (const auto inner = constant_in(a_, Op::Add)) {
      if (b_bits_) return make(Op::Add, {left_of(a_), constant(*inner + *b_bits_)});
      return make(Op::Add, {make(Op::Add, {left_of(a_), b_}), right_of(a_)});
    }
    if (constant_in(b_, Op::Add)) return make(Op::Add, {make(Op::Add, {a_, left_of(b_)}), right_of(b_)});
    return kNoId;
  }

  Id subtract() {
    if (b_bits_) return make(Op::Add, {a_, constant(-*b_bits_)});
    if (a_ == b_) return constant(0);
    if (is(a_, Op::Add) && left_of(a_) == b_) return right_of(a_);
    if (is(a_, Op::Add) && right_of(a_) == b_) return left_of(a_);
    return kNoId;
  }

  Id multiply() {
    if (!b_bits_) return kNoId;
    if (*b_bits_ <= 1) return *b_bits_ == 0 ? b_ : a_;
    if (const auto inner = constant_in(a_, Op::Mul)) return make(Op::Mul, {left_of(a_), constant(*inner * *b_bits_)});
    if (const auto inner = constant_in(a_, Op::Add)) {
      return make(Op::Add, {make(Op::Mul, {left_of(a_), b_}), constant(*inner * *b_bits_)});
    }
    return kNoId;
  }

  Id divide_unsigned(Op op) {
    if (!b_bits_) return kNoId;
    const uint64_t divisor = std::max<uint64_t>(*b_bits_, 1);
    if (upper_bound(a_) < divisor) return op == Op::DivU ? constant(0) : a_;
    if (!std::has_single_bit(divisor)) return kNoId;
    return op == Op::DivU ? make(Op::ShrU, {a_, constant(std::countr_zero(divisor))})
                          : make(Op::And, {a_, constant(divisor - 1)});
  }

  // The unsigned form has more identities, and is the same where no operand is negative.
  Id as_unsigned(Op op) { return is_non_negative(b_) && is_non_negative(a_) ? make(op, {a_, b_}) : kNoId; }

  Id bitwise_and() {
    if (a_ == b_) return a_;
    if (!b_bits_) return kNoId;
    if (*b_bits_ == 0) return b_;
    if (static_cast<uint32_t>(std::countr_one(*b_bits_)) >= width_of(upper_bound(a_))) return a_;
    if (const auto inner = constant_in(a_, Op::And)) return make(Op::And, {left_of(a_), constant(*inner & *b_bits_)});
    return kNoId;
  }

  Id bitwise_or() {
    if (b_bits_ == 0 || a_ == b_) return a_;
    return b_bits_ == all_bits(type_) ? b_ : kNoId;
  }

  Id bitwise_xor() {
    if (b_bits_ == 0) return a_;
    return b_bits_ == all_bits(type_) ? make(Op::Not, {a_}) : kNoId;
  }

  Id bitwise_not() {
    switch (code_[a_].op) {
      case Op::Not: return left_of(a_);
      case Op::Eq: return make(Op::Ne, {left_of(a_), right_of(a_)});
      case Op::Ne: return make(Op::Eq, {left_of(a_), right_of(a_)});
      case Op::LtU: return make(Op::LeU, {right_of(a_), left_of(a_)});
      case Op::LtS: return make(Op::LeS, {right_of(a_), left_of(a_)});
      case Op::LeU: return make(Op::LtU, {right_of(a_), left_of(a_)});
      case Op::LeS: return make(Op::LtS, {right_of(a_), left_of(a_)});
      default: return kNoId;
    }
  }

  Id shift_left() { return b_bits_ ? make(Op::Mul, {a_, constant(uint64_t{1} << shift_count())}) : kNoId; }

  Id shift_right_signed() {
    if (b_bits_ && shift_count() == 0) return a_;
    return is_non_negative(a_) ? make(Op::ShrU, {a_, b_}) : kNoId;
  }

  Id shift_right() {
    if (!b_bits_) return kNoId;
    if (shift_count() == 0) return a_;
    return upper_bound(a_) >> shift_count() == 0 ? constant(0) : kNoId;
  }

  Id min_unsigned() {
    if (a_ == b_ || (b_bits_ && upper_bound(a_) <= *b_bits_)) return a_;
    return b_bits_ == 0 ? b_ : kNoId;
  }

  Id max_unsigned() { return a_ == b_ || b_bits_ == 0 ? a_ : kNoId; }

  Id less_unsigned() {
    if (b_bits_ && upper_bound(a_) < *b_bits_) return constant(kTrue);
    return b_bits_ == 0 ? constant(0) : kNoId;
  }

  Id less_or_equal_unsigned() { return b_bits_ && upper_bound(a_) <= *b_bits_ ? constant(kTrue) : kNoId; }

  Id equality(bool equal) {
    if (a_ == b_) return constant(equal ? kTrue : 0);
    if (!b_bits_) return kNoId;
    if (code_[a_].type == Type::Bool) return (*b_bits_ != 0) == equal ? a_ : make(Op::Not, {a_});
    if (is(a_, Op::Select) && out_.constant_bits(right_of(a_)) && out_.constant_bits(code_.operand(a_, 2))) {
      const auto test = [&](uint32_t arm) {
        return constant((out_.constant_bits(code_.operand(a_, arm)) == b_bits_) == equal ? kTrue : 0);
      };
      return make(Op::Select, {left_of(a_), test(1), test(2)});
    }
    return kNoId;
  }

  Id select() {
    if (const auto condition = out_.constant_bits(a_)) return *condition != 0 ? b_ : c_;
    if (b_ == c_) return b_;
    if (is(a_, Op::Not)) return make(Op::Select, {left_of(a_), c_, b_});
    if (type_ != Type::Bool) return kNoId;
    const auto otherwise = out_.constant_bits(c_);
    if (otherwise == 0 || c_ == a_) return make(Op::And, {a_, b_});
    if (b_bits_ == kTrue || b_ == a_) return make(Op::Or, {a_, c_});
    if (b_bits_ == 0) return make(Op::And, {make(Op::Not, {a_}), c_});
    if (otherwise == kTrue) return make(Op::Or, {make(Op::Not, {a_}), b_});
    return kNoId;
  }

  // Multiplying by the reciprocal is exact if that is a power of two and a normal number.
  Id divide_by_power_of_two() {
    if (!b_bits_ || type_ != Type::F32) return kNoId;
    const uint32_t exponent = (*b_bits_ >> 23) & 0xFF;
    if ((*b_bits_ & 0x7FFFFF) != 0 || exponent == 0 || exponent > 253) return kNoId;
    return make(Op::FMul, {a_, constant((*b_bits_ & 0x80000000) | (254 - exponent) << 23)});
  }

  Id bitcast() {
    if (code_[a_].type == type_) return a_;
    return is(a_, Op::Bitcast) ? make(Op::Bitcast, {left_of(a_)}) : kNoId;
  }

  // A 16-bit float that is only moved keeps its bits. The two conversions would make a signalling NaN quiet.
  Id repack_half() {
    if (is(a_, Op::UnpackHighHalf)) return make(Op::ShrU, {left_of(a_), constant(16)});
    return is(a_, Op::UnpackHalf) ? make(Op::And, {left_of(a_), constant(0xFFFF)}) : kNoId;
  }

  // Recovers the 32-bit offset, and with it the shape, from arithmetic on a 64-bit address.
  Id narrow() {
    if (is(a_, Op::ZeroExtend) || is(a_, Op::SignExtend)) return left_of(a_);
    if (!is(a_, Op::Add) && !is(a_, Op::Sub) && !is(a_, Op::Mul)) return kNoId;
    if (!is_built_from_narrow(a_, kMaxDepth)) return kNoId;
    return make(code_[a_].op, {make(Op::Narrow, {left_of(a_)}), make(Op::Narrow, {right_of(a_)})});
  }

  bool is_built_from_narrow(Id id, uint32_t depth) const {
    if (is(id, Op::ZeroExtend) || is(id, Op::SignExtend)) return true;
    if (depth == 0 || (!is(id, Op::Add) && !is(id, Op::Sub) && !is(id, Op::Mul))) return false;
    return is_built_from_narrow(left_of(id), depth - 1) || is_built_from_narrow(right_of(id), depth - 1);
  }

  Emitter& out_;
  const Function& code_;
  Type type_;
  Id a_;
  Id b_;
  Id c_;
  std::optional<uint64_t> b_bits_;  // if b_ is a constant
};

}  // namespace

Id simplify_arithmetic(Emitter& emitter, Op op, Type type, Operands& operands) {
  uint64_t bits[3] = {};
  bool all_constant = true;
  for (uint32_t index = 0; index < operands.size() && all_constant; ++index) {
    const auto constant = emitter.constant_bits(operands[index]);
    all_constant = constant.has_value();
    bits[index] = constant.value_or(0);
  }
  if (all_constant) {
    return emitter.constant(type, evaluate(op, type, emitter.type_of(operands[0]), bits[0], bits[1], bits[2]));
  }
  if (has(op, kCommutative) && !emitter.constant_bits(operands[1]) &&
      (emitter.constant_bits(operands[0]) || operands[0] > operands[1])) {
    std::swap(operands[0], operands[1]);
  }
  return Rules(emitter, type, operands).apply(op);
}

}  // namespace scoria::ir
