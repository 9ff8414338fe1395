// Follows index arithmetic lane by lane, where shapes give up: through shifts and masks of numbers whose alignment is
// not known until the code runs. With 8 lanes, for an array of 18-byte blocks that hold 32 numbers each:
//
//   Value                      Lanes                                    Assuming
//   %1 = add %start, lane * 8  %start + 0 8 16 24 32 40 48 56
//   %2 = shr_u %1, 5           (%start >> 5) + 0 0 0 0 1 1 1 1          %start & 0x8000001F == 0
//   %3 = mul %2, 18            (%start >> 5) * 18 + 0 0 0 0 18 18 18 18
//
// An assumption is only a guess. The code that relies on one tests it first.

#include "compiler/jit/module/lane_patterns.h"

#include <algorithm>
#include <bit>

#include "compiler/jit/bounds.h"

namespace scoria::jit {
namespace {

using ir::Id;
using ir::Op;

// With more, computing them one by one costs as much as taking them out of a vector.
constexpr size_t kMaxScalars = 4;
constexpr size_t kMaxSteps = 48;
constexpr uint32_t kMaxDepth = 32;
constexpr uint32_t kSignBit = 1U << 31;

template <typename T>
void add_once(std::vector<T>& sorted, T item) {
  const auto place = std::ranges::lower_bound(sorted, item);
  if (place == sorted.end() || *place != item) sorted.insert(place, item);
}

bool is_low_mask(uint32_t bits) { return (bits & (bits + 1)) == 0; }
uint32_t mask_covering(uint32_t bits) { return static_cast<uint32_t>(std::bit_ceil(uint64_t{bits} + 1) - 1); }

// The operations that indices are made of. The driver's own constant folding is not part of this module.
std::optional<uint32_t> fold(Op op, uint32_t a, uint32_t b) {
  const auto truth = [](bool holds) { return holds ? UINT32_MAX : 0; };
  switch (op) {
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::DivU: return a / std::max(b, 1U);
    case Op::RemU: return a % std::max(b, 1U);
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Not: return ~a;
    case Op::Shl: return a << b % 32;
    case Op::ShrU: return a >> b % 32;
    case Op::MinU: return std::min(a, b);
    case Op::Eq: return truth(a == b);
    case Op::Ne: return truth(a != b);
    case Op::LtU: return truth(a < b);
    case Op::LeU: return truth(a <= b);
    default: return std::nullopt;
  }
}

// Which values are the same in all lanes, as long as all lanes leave each loop together. A counter that is read after a
// loop with a varying limit is such a value.
std::vector<bool> find_likely_uniform(const ir::Function& function) {
  std::vector<uint32_t> use_counts(function.size());
  for (Id id = 0; id < function.size(); ++id) {
    for (const Id operand : function.operands(id)) ++use_counts[operand];
  }
  std::vector<bool> variables(function.variables.size(), true);
  std::vector<bool> values(function.size());
  const auto is_uniform = [&](Id id) -> bool { return values[id]; };
  const auto sets_uniform = [&](Id set) {
    const Id value = function.operand(set, 0);
    if (function[value].op != Op::Select) return is_uniform(value);
    // The vectoriser's blend, in which the other lanes keep what they hold.
    const Id kept = function.operand(value, 2);
    const bool blends =
        function[kept].op == Op::Get && function[kept].imm == function[set].imm && use_counts[kept] == 1;
    return is_uniform(blends ? function.operand(value, 1) : value);
  };
  // It is a guess, so a few rounds will do.
  constexpr uint32_t kRounds = 4;
  for (uint32_t round = 0; round < kRounds; ++round) {
    for (Id id = 0; id < function.size(); ++id) {
      const ir::Instruction& instruction = function[id];
      if (instruction.op == Op::Set) {
        if (!sets_uniform(id)) variables[instruction.imm] = false;
      } else if (instruction.op == Op::Get) {
        values[id] = instruction.operand_count == 0 && variables[instruction.imm];
      } else {
        values[id] = !instruction.varying || instruction.op == Op::Splat || constant_bits(function, id).has_value() ||
                     (ir::is_arithmetic(instruction.op) && std::ranges::all_of(function.operands(id), is_uniform));
      }
    }
  }
  return values;
}

}  // namespace

ScalarId LanePatterns::intern(const Scalar& scalar) {
  const auto [entry, is_new] = scalar_ids_.try_emplace(scalar, static_cast<ScalarId>(scalars_.size()));
  if (is_new) scalars_.push_back(scalar);
  return entry->second;
}

ScalarId LanePatterns::apply(Op op, ScalarId a, ScalarId b) {
  if (op == Op::Mul && (a == kZeroScalar || b == kZeroScalar)) return kZeroScalar;
  if (op == Op::Sub && a == b) return kZeroScalar;
  if ((op == Op::Add || op == Op::Sub) && b == kZeroScalar) return a;
  if (op == Op::Add && a == kZeroScalar) return b;
  return intern({op, a, b});
}

bool LanePatterns::is_likely_uniform(Id value) {
  if (likely_uniform_.empty()) likely_uniform_ = find_likely_uniform(function_);
  return likely_uniform_[value];
}

const LanePattern* LanePatterns::find(Id value, uint32_t depth) {
  auto entry = found_.find(value);
  if (entry == found_.end()) {
    const ir::Instruction& instruction = function_[value];
    if (depth == kMaxDepth || (instruction.type != ir::Type::I32 && instruction.type != ir::Type::Bool)) return nullptr;
    const bool is_step = instruction.varying && ir::is_arithmetic(instruction.op);
    std::optional<LanePattern> pattern = is_step ? of_arithmetic(value, depth) : of_leaf(value);
    for (uint32_t lane = 0; pattern && lane < function_.lanes; ++lane) {
      add_once(pattern->scalars, pattern->lanes[lane].scalar);
      if (pattern->scalars.size() > kMaxScalars || pattern->steps.size() > kMaxSteps) pattern.reset();
    }
    entry = found_.emplace(value, std::move(pattern)).first;
  }
  const std::optional<LanePattern>& pattern = entry->second;
  return pattern ? &*pattern : nullptr;
}

std::optional<LanePattern> LanePatterns::of_leaf(Id value) {
  const ir::Instruction& instruction = function_[value];
  LanePattern pattern;
  if (instruction.op == Op::LaneConst) {
    for (uint32_t lane = 0; lane < function_.lanes; ++lane) {
      pattern.lanes[lane].constant = static_cast<uint32_t>(function_.lane_constants[instruction.imm + lane]);
    }
  } else if (const auto bits = constant_bits(function_, value)) {
    pattern.lanes.fill({kZeroScalar, static_cast<uint32_t>(*bits)});
  } else if (instruction.type != ir::Type::I32) {
    return std::nullopt;
  } else if (instruction.op == Op::Splat || !instruction.varying) {
    // Without its constant, it is shared by the copies of an unrolled loop's body.
    const Id uniform = instruction.varying ? function_.operand(value, 0) : value;
    const auto added =
        function_[uniform].op == Op::Add ? constant_bits(function_, function_.operand(uniform, 1)) : std::nullopt;
    pattern.lanes.fill({intern({Op::Splat, added ? function_.operand(uniform, 0) : uniform}),
                        static_cast<uint32_t>(added.value_or(0))});
  } else if (instruction.op == Op::Get && is_likely_uniform(value)) {
    pattern.lanes.fill({intern({Op::ReadLane, value}), 0});
    pattern.assumptions = {intern({Op::Any, value})};
  } else {
    return std::nullopt;
  }
  return pattern;
}

std::optional<LanePattern> LanePatterns::of_arithmetic(Id value, uint32_t depth) {
  const ir::Instruction& instruction = function_[value];
  if (ir::is_conversion(instruction.op)) return std::nullopt;
  LanePattern result;
  std::array<const LanePattern*, 3> operands{};
  for (uint32_t index = 0; index < instruction.operand_count; ++index) {
    operands[index] = find(function_.operand(value, index), depth + 1);
    if (operands[index] == nullptr) return std::nullopt;
    for (const ScalarId assumption : operands[index]->assumptions) add_once(result.assumptions, assumption);
    for (const Id step : operands[index]->steps) add_once(result.steps, step);
  }
  result.steps.push_back(value);

  for (uint32_t lane = 0; lane < function_.lanes; ++lane) {
    const auto term = [&](uint32_t index) {
      return operands[index] != nullptr ? operands[index]->lanes[lane] : Term{};
    };
    const Term a = term(0);
    const Term b = term(1);
    std::optional<Term> combined;
    if (instruction.op == Op::Select) {
      // A Bool with a pattern is a constant in each lane.
      combined = a.constant != 0 ? b : term(2);
    } else if (a.scalar != kZeroScalar || b.scalar != kZeroScalar) {
      combined = combine(instruction.op, a, b, spread_of(*operands[0], a.scalar), result.assumptions);
    } else if (const auto bits = fold(instruction.op, a.constant, b.constant)) {
      combined = Term{kZeroScalar, *bits};
    }
    if (!combined) return std::nullopt;
    result.lanes[lane] = *combined;
  }
  return result;
}

LanePatterns::Spread LanePatterns::spread_of(const LanePattern& pattern, ScalarId scalar) const {
  Spread spread;
  std::optional<uint32_t> first;
  for (const Term& term : std::span(pattern.lanes).first(function_.lanes)) {
    if (term.scalar != scalar) continue;
    first = first.value_or(term.constant);
    spread = {std::min(spread.least, static_cast<int32_t>(term.constant)),
              std::max(spread.most, static_cast<int32_t>(term.constant)),
              spread.differing_bits | (term.constant ^ *first)};
  }
  return spread;
}

std::optional<Term> LanePatterns::combine(Op op, Term a, Term b, const Spread& spread,
                                          std::vector<ScalarId>& assumptions) {
  const bool by_constant = b.scalar == kZeroScalar;
  switch (op) {
    case Op::Add: return Term{apply(op, a.scalar, b.scalar), a.constant + b.constant};
    case Op::Sub: return Term{apply(op, a.scalar, b.scalar), a.constant - b.constant};
    case Op::Mul:
      if (!by_constant) return Term{apply(op, whole(a), whole(b))};
      return Term{apply(op, a.scalar, number(b.constant)), a.constant * b.constant};
    case Op::ShrS:
    case Op::DivS:
    case Op::RemS: {
      // For a number that is not negative, and a power of two, they are shifts and masks.
      if (!by_constant || (op != Op::ShrS && (!std::has_single_bit(b.constant) || b.constant == kSignBit))) break;
      const auto sum = [&](int32_t constant) { return whole({a.scalar, static_cast<uint32_t>(constant)}); };
      if (int64_t{spread.most} - spread.least > INT32_MAX) break;
      add_once(assumptions, apply(Op::And, apply(Op::Or, sum(spread.least), sum(spread.most)), number(kSignBit)));
      if (op == Op::RemS) return split(Op::And, a, b.constant - 1, spread, assumptions);
      return split(Op::ShrU, a, op == Op::ShrS ? b.constant : std::countr_zero(b.constant), spread, assumptions);
    }
    case Op::ShrU:
    case Op::And:
      if (by_constant) return split(op, a, b.constant, spread, assumptions);
      break;
    case Op::Or:
    case Op::Xor:
    case Op::MinU:
    case Op::MaxU:
    case Op::MinS:
    case Op::MaxS: return Term{apply(op, whole(a), whole(b))};
    default: break;
  }
  return std::nullopt;
}

// `a >> b` or `a & b`, which both cut a number into a block and a place within it.
std::optional<Term> LanePatterns::split(Op op, Term a, uint32_t b, const Spread& spread,
                                        std::vector<ScalarId>& assumptions) {
  if (spread.differing_bits == 0) return Term{apply(op, whole(a), number(b))};
  const bool keeps_block = op == Op::ShrU || (b & kSignBit) != 0;
  const uint32_t place = op == Op::ShrU ? (1U << b % 32) - 1 : mask_covering(keeps_block ? ~b : b);
  const uint32_t differing = mask_covering(spread.differing_bits);

  if (differing < place) {
    // The lanes fill only part of a block, so assume no more than that they lie in one.
    const uint32_t anchor = a.constant & ~differing;
    const ScalarId start = whole({a.scalar, anchor});
    if (op == Op::And && !is_low_mask(keeps_block ? ~b : b)) {
      // With gaps in the mask, their own bits must not carry either.
      add_once(assumptions, apply(Op::And, start, number(differing)));
      return Term{apply(op, start, number(b)), (a.constant - anchor) & b};
    }
    const ScalarId last_place =
        whole({apply(Op::And, start, number(place)), static_cast<uint32_t>(spread.most) - anchor});
    add_once(assumptions, apply(Op::And, last_place, number(~place)));
    return Term{apply(op, start, number(b)), keeps_block ? 0 : a.constant - anchor};
  }

  // The lanes reach over whole blocks, so assume that the scalar is the start of one.
  if (op == Op::And) {
    add_once(assumptions, apply(Op::And, a.scalar, number(place)));
    return Term{keeps_block ? a.scalar : kZeroScalar, a.constant & b};
  }
  // The sum must not wrap round either.
  const auto anchor = static_cast<int32_t>(static_cast<uint32_t>(std::min(spread.least, 0)) & ~place);
  if (int64_t{spread.most} - anchor > INT32_MAX) return std::nullopt;
  const ScalarId start = whole({a.scalar, static_cast<uint32_t>(anchor)});
  add_once(assumptions, apply(Op::And, start, number(place | kSignBit)));
  return Term{apply(op, start, number(b)), (a.constant - static_cast<uint32_t>(anchor)) >> b % 32};
}

}  // namespace scoria::jit
