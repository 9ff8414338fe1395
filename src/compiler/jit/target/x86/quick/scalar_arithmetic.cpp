#include <optional>

#include "compiler/jit/target/x86/quick/select.h"

namespace scoria::jit::quick {
namespace {

using ir::Op;
using namespace x86;

class ScalarSelector {
 public:
  ScalarSelector(Values& values, ir::Id id)
      : values_(values),
        id_(id),
        op_(values.function()[id].op),
        is_wide_(ir::size_bytes(values.function()[operand(0)].type) == 8) {}

  bool select() {
    if (op_ == Op::Not && values_.is_in_flags(operand(0))) {
      values_.define(id_, negate(values_.condition(operand(0))));
    } else if (const std::optional<Condition> condition = comparison()) {
      compare();
      values_.define(id_, *condition);
    } else if (const Reg result = compute(); result != kNoReg) {
      values_.define(id_, Parts{result});
    } else {
      return false;
    }
    return true;
  }

 private:
  ir::Id operand(uint32_t index) const { return values_.function().operand(id_, index); }
  Reg get(uint32_t index) { return values_.scalar(operand(index)); }

  // The second operand, if it can be part of the instruction.
  std::optional<int32_t> immediate() const {
    const std::optional<uint64_t> bits = values_.known_bits(operand(1));
    if (!bits || (is_wide_ && static_cast<int64_t>(*bits) != static_cast<int32_t>(*bits))) return std::nullopt;
    return static_cast<int32_t>(*bits);
  }

  std::optional<Condition> comparison() const {
    switch (op_) {
      case Op::Eq: return Condition::Equal;
      case Op::Ne: return Condition::NotEqual;
      case Op::LtU: return Condition::Below;
      case Op::LtS: return Condition::Less;
      case Op::LeU: return Condition::BelowOrEqual;
      case Op::LeS: return Condition::LessOrEqual;
      default: return std::nullopt;
    }
  }

  void compare() {
    const Reg a = get(0);
    if (const auto number = immediate()) return values_.effect(kCmpImmediate.wide(is_wide_), kNoReg, a, *number);
    values_.effect(kCmp.wide(is_wide_), a, get(1));
  }

  Reg binary(Opcode opcode, Opcode with_immediate) {
    const Reg a = get(0);
    if (const auto number = immediate()) return values_.general_immediate(with_immediate.wide(is_wide_), a, *number);
    return values_.general(opcode.wide(is_wide_), a, get(1));
  }

  Reg add() {
    const Reg a = get(0);
    const std::optional<int32_t> number = immediate();
    return values_.general(kLea.wide(is_wide_), number ? Address{a, *number} : Address{a, 0, get(1)});
  }

  // The processor takes the count modulo the width, as the IR does.
  Reg shift(Opcode opcode, Opcode with_immediate) {
    const Reg a = get(0);
    if (const auto count = immediate()) return values_.general_immediate(with_immediate.wide(is_wide_), a, *count & 63);
    return values_.general(opcode.wide(is_wide_), get(1), a);
  }

  Reg first_if(Condition condition) {
    const Reg a = get(0);
    const Reg b = get(1);
    values_.effect(kCmp.wide(is_wide_), a, b);
    return values_.select(condition, a, b);
  }

  Reg widen(Reg word, bool is_signed) { return is_signed ? values_.general(kMovsxd, word) : word; }

  Reg high_product(bool is_signed) {
    const Reg a = widen(get(0), is_signed);
    const Reg product = values_.general(kImul.wide(), a, widen(get(1), is_signed));
    return values_.general_immediate(kShrImmediate.wide(), product, 32);
  }

  // A quotient of doubles truncates to the exact result for 32 bits, and needs no particular registers.
  Reg divide(bool is_signed, bool remainder) {
    if (is_wide_) return kNoReg;
    const Reg a = get(0);
    const Reg given = get(1);
    values_.effect(kCmpImmediate, kNoReg, given, 0);
    const Reg b = values_.select(Condition::Equal, values_.number(1), given);
    const auto to_double = [&](Reg word) {
      return values_.vector(kVcvtsi2sd, values_.splat(0), widen(word, is_signed));
    };
    const Reg dividend = to_double(a);
    const Reg quotient = values_.general(kVcvttsd2si, values_.vector(kVdivsd, dividend, to_double(b)));
    return remainder ? values_.general(kSub, a, values_.general(kImul, quotient, b)) : values_.general(kMov, quotient);
  }

  Reg choose() {
    const Reg if_true = get(1);
    const Reg if_false = get(2);
    return values_.select(values_.condition(operand(0)), if_true, if_false);
  }

  Reg compute() {
    switch (op_) {
      case Op::Add: return add();
      case Op::Sub: return binary(kSub, kSubImmediate);
      case Op::Mul: return binary(kImul, kImulImmediate);
      case Op::And: return binary(kAnd, kAndImmediate);
      case Op::Or: return binary(kOr, kOrImmediate);
      case Op::Xor: return binary(kXor, kXorImmediate);
      case Op::Not: return values_.general_immediate(kXorImmediate.wide(is_wide_), get(0), -1);
      case Op::Shl: return shift(kShlx, kShlImmediate);
      case Op::ShrU: return shift(kShrx, kShrImmediate);
      case Op::ShrS: return shift(kSarx, kSarImmediate);
      case Op::MinU: return first_if(Condition::Below);
      case Op::MinS: return first_if(Condition::Less);
      case Op::MaxU: return first_if(Condition::Above);
      case Op::MaxS: return first_if(Condition::Greater);
      case Op::MulHiU: return high_product(false);
      case Op::MulHiS: return high_product(true);
      case Op::DivU: return divide(false, false);
      case Op::DivS: return divide(true, false);
      case Op::RemU: return divide(false, true);
      case Op::RemS: return divide(true, true);
      case Op::PopCount: return values_.general(kPopcnt.wide(is_wide_), get(0));
      case Op::LeadingZeros: return values_.general(kLzcnt.wide(is_wide_), get(0));
      case Op::TrailingZeros: return values_.general(kTzcnt.wide(is_wide_), get(0));
      case Op::Select: return choose();
      case Op::Bitcast:
      case Op::ZeroExtend: return get(0);
      case Op::SignExtend: return widen(get(0), true);
      case Op::Narrow: return values_.general(kMov, get(0));
      default: return kNoReg;
    }
  }

  Values& values_;
  ir::Id id_;
  Op op_;
  bool is_wide_;
};

}  // namespace

bool select_scalar_arithmetic(Values& values, ir::Id id) {
  const ir::Instruction& instruction = values.function()[id];
  return !instruction.varying && instruction.type != ir::Type::F32 && ScalarSelector(values, id).select();
}

}  // namespace scoria::jit::quick
