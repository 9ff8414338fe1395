#include "compiler/jit/module/patterned_access.h"

#include <algorithm>

#include "compiler/jit/module/arithmetic.h"

namespace scoria::jit {
namespace {

using ir::Op;

// A few long runs make good code as they are.
constexpr uint32_t kLeastRuns = 4;
// Keeps the distances between lanes, and their sums, far from wrapping round.
constexpr int32_t kMaxConstant = 1 << 28;

bool names_value(const Scalar& scalar) {
  return scalar.op == Op::Splat || scalar.op == Op::ReadLane || scalar.op == Op::Any;
}

}  // namespace

LanePointers LaneSpans::pointers(Simd& simd) const {
  const uint32_t stride = lanes[1].byte - lanes[0].byte;
  uint32_t run = lanes[1].byte < lanes[0].byte ? 1 : simd.lanes();
  for (uint32_t lane = 1; lane < simd.lanes(); ++lane) {
    const bool follows = lanes[lane].span == lanes[lane - 1].span && lanes[lane].byte == lanes[lane - 1].byte + stride;
    if (!follows) run = std::min(run, lane & -lane);
  }
  LanePointers all{.run = run, .stride_bytes = run == 1 ? 0 : stride, .flags = flags};
  for (uint32_t lane = 0; lane < simd.lanes(); lane += run) {
    all.run_starts[lane / run] = simd.offset_by(spans[lanes[lane].span].start, int64_t{lanes[lane].byte});
  }
  return all;
}

std::optional<PatternedAccess> PatternedAccess::find(Values& values, const MemoryAccess& access) {
  const ir::Access& shape = access.shape();
  const ir::Id offset = access.operand(ir::kOffset);
  const uint32_t lanes = values.simd().lanes();
  const bool is_bounded =
      access.is_checked() || (shape.has(ir::kAlwaysReadable) && access.highest_offset() <= INT32_MAX);
  if (lanes / shape.run < kLeastRuns || !values.function()[offset].varying || !is_bounded || shape.has(ir::kVolatile) ||
      !access.has_uniform_base() || !access.has_uniform_limit()) {
    return std::nullopt;
  }
  const LanePattern* const pattern = values.patterns().find(offset);
  if (pattern == nullptr || pattern->scalars.size() >= lanes / shape.run) return std::nullopt;
  const auto is_small = [](const Term& term) {
    return static_cast<int32_t>(term.constant)<kMaxConstant&& static_cast<int32_t>(term.constant)> - kMaxConstant;
  };
  const PatternedAccess found(values, access, *pattern);
  std::vector<ScalarId> seen;
  const auto is_available = [&](ScalarId id) { return found.is_available(id, seen); };
  const auto has_operands = [&](ir::Id step) {
    return values.is_in_registers(step) && std::ranges::all_of(values.function().operands(step), [&](ir::Id operand) {
             return values.is_in_registers(operand);
           });
  };
  const bool is_usable =
      std::ranges::all_of(pattern->lanes, is_small) && std::ranges::all_of(pattern->scalars, is_available) &&
      std::ranges::all_of(pattern->assumptions, is_available) && std::ranges::all_of(pattern->steps, has_operands);
  return is_usable ? std::optional(found) : std::nullopt;
}

bool PatternedAccess::is_available(ScalarId id, std::vector<ScalarId>& seen) const {
  const Scalar& scalar = values_.patterns().scalar(id);
  if (scalar.op == Op::Const || std::ranges::find(seen, id) != seen.end()) return true;
  seen.push_back(id);
  if (names_value(scalar)) return values_.is_in_registers(scalar.a);
  return is_available(scalar.a, seen) && is_available(scalar.b, seen);
}

Value PatternedAccess::lanes_differ(ir::Id value) {
  const Parts lanes = values_.get(value);
  const Value first = simd_.splat(simd_.lane_of(lanes, 0), simd_.part_lanes());
  const Parts differ = simd_.map(lanes, [&](Value part) { return apply(simd_, Op::Ne, part, first); });
  return simd_.zero_extend(simd_.any(differ), simd_.i32());
}

// Each access does this anew, and LLVM merges what they share.
Value PatternedAccess::emit(ScalarId id) {
  if (const auto known = emitted_.find(id); known != emitted_.end()) return known->second;
  const Scalar scalar = values_.patterns().scalar(id);
  Value value = nullptr;
  switch (scalar.op) {
    case Op::Const: return simd_.u32(scalar.a);
    case Op::Splat: return values_.uniform(scalar.a);
    case Op::ReadLane: value = simd_.lane_of(values_.get(scalar.a), 0); break;
    case Op::Any: value = lanes_differ(scalar.a); break;
    default: {
      const Value a = emit(scalar.a);
      value = apply(simd_, scalar.op, a, emit(scalar.b));
    }
  }
  return emitted_[id] = value;
}

// Computes the vector of offsets again, so that the first one is dropped if only such rare paths need it.
Components PatternedAccess::with_own_offsets(FunctionRef<Components()> body) {
  const ir::Function& function = values_.function();
  std::vector<Parts> originals;
  for (const ir::Id step : pattern_.steps) {
    std::array<Parts, 3> operands;
    std::ranges::transform(function.operands(step), operands.begin(), [&](ir::Id id) { return values_.varying(id); });
    originals.push_back(values_.exchange(step, simd_.each_part([&](uint32_t part) {
      return apply(simd_, function[step].op, operands[0][part], operands[1][part], operands[2][part]);
    })));
  }
  const Components result = body();
  for (size_t index = 0; index < originals.size(); ++index) values_.exchange(pattern_.steps[index], originals[index]);
  return result;
}

Components PatternedAccess::branch(FunctionRef<Components(const LaneSpans&)> usual,
                                   FunctionRef<Components()> otherwise) {
  // A pattern that does not hold is treated as a limit of 0, so each access takes one comparison.
  Value broken = nullptr;
  for (const ScalarId assumption : pattern_.assumptions) {
    const Value value = emit(assumption);
    broken = broken != nullptr ? simd_.bit_or(broken, value) : value;
  }
  Value limit = access_.is_checked() ? values_.uniform(access_.operand(ir::kLimit)) : simd_.u32(INT32_MAX);
  if (broken != nullptr) limit = simd_.select(simd_.nonzero(broken), simd_.u32(0), limit);
  Value holds = simd_.constant(simd_.i1(), 1);

  LaneSpans spans{.flags = access_.shape().flags};
  for (const ScalarId scalar : pattern_.scalars) {
    const auto constant_of = [&](uint32_t lane) { return static_cast<int32_t>(pattern_.lanes[lane].constant); };
    int32_t first = INT32_MAX;
    int32_t end = INT32_MIN;
    for (uint32_t lane = 0; lane < simd_.lanes(); ++lane) {
      if (pattern_.lanes[lane].scalar != scalar) continue;
      first = std::min(first, constant_of(lane));
      end = std::max(end, constant_of(lane) + static_cast<int32_t>(access_.shape().size_bytes()));
    }
    for (uint32_t lane = 0; lane < simd_.lanes(); ++lane) {
      if (pattern_.lanes[lane].scalar != scalar) continue;
      spans.lanes[lane] = {static_cast<uint32_t>(spans.spans.size()), static_cast<uint32_t>(constant_of(lane) - first)};
    }
    // What is added to the scalar from here on is positive, and can be part of an instruction.
    const int32_t anchor = std::min(first, 0);
    const Value start = simd_.zero_extend(simd_.add(emit(scalar), simd_.u32(anchor)), simd_.i64());
    const Value room = simd_.sub(simd_.zero_extend(limit, simd_.i64()), start);
    holds = simd_.bit_and(holds, simd_.compare(LLVMIntSGE, room, simd_.u64(end - anchor)));
    spans.spans.push_back({simd_.offset_by(simd_.offset_by(access_.base(), start), int64_t{first - anchor}),
                           static_cast<uint32_t>(end - first),
                           {scalar, static_cast<uint32_t>(first)}});
  }
  return simd_.if_likely(holds, [&] { return usual(spans); }, [&] { return with_own_offsets(otherwise); });
}

}  // namespace scoria::jit
