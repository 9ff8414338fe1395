#include <algorithm>
#include <bit>
#include <optional>
#include <span>

#include "compiler/jit/target/x86/quick/access.h"
#include "compiler/jit/target/x86/quick/select.h"

namespace scoria::jit::quick {
namespace {

using ir::Op;
using namespace x86;

Condition any(Values& values, ir::Id mask) {
  Reg merged = values.lanes(mask, 0);
  for (uint32_t part = 1; part < values.part_count(); ++part) {
    merged = values.vector(kVpor, merged, values.lanes(mask, part));
  }
  values.effect(kCmpImmediate, kNoReg, values.general(kVmovmskps, merged), 0);
  return Condition::NotEqual;
}

Reg read_lane(Values& values, ir::Id value, ir::Id lane) {
  fill_lane_table(values, values.all_lanes(value));
  const Reg number = values.general_immediate(kAndImmediate, values.scalar(lane), values.function().lanes - 1);
  const Address entry = lane_table_entry(values, number);
  return values.function()[value].type == ir::Type::F32 ? values.vector(kVbroadcastss, entry)
                                                        : values.general(kMov, entry);
}

// The part from which all the lanes of this one come, if that is known.
std::optional<uint32_t> only_source(const ir::Function& function, ir::Id lane, uint32_t part) {
  if (function[lane].op != Op::LaneConst) return std::nullopt;
  const auto numbers =
      std::span(function.lane_constants).subspan(function[lane].imm + part * kVectorLanes, kVectorLanes);
  const auto source = [&](uint64_t number) { return static_cast<uint32_t>(number % function.lanes / kVectorLanes); };
  const auto [least, most] = std::ranges::minmax(numbers, {}, source);
  return source(least) == source(most) ? std::optional(source(least)) : std::nullopt;
}

// Picks by index from the parts [first, first + count).
Reg pick(Values& values, const Parts& parts, uint32_t first, uint32_t count, Reg index) {
  if (count == 1) return values.vector(kVpermps, index, parts[first]);
  const Reg low = pick(values, parts, first, count / 2, index);
  const Reg high = pick(values, parts, first + count / 2, count / 2, index);
  const Reg is_high = values.vector_immediate(kVpslld, index, std::countl_zero(count / 2 * kVectorLanes));
  return values.blend(is_high, high, low);
}

Parts shuffle(Values& values, ir::Id value, ir::Id lane) {
  const Parts given = values.all_lanes(value);
  Parts shuffled{};
  for (uint32_t part = 0; part < values.part_count(); ++part) {
    const std::optional<uint32_t> source = only_source(values.function(), lane, part);
    shuffled[part] =
        pick(values, given, source.value_or(0), source ? 1 : values.part_count(), values.lanes(lane, part));
  }
  return shuffled;
}

}  // namespace

bool select_cross_lane(Values& values, ir::Id id) {
  const ir::Function& function = values.function();
  const Op op = function[id].op;
  const bool is_wide = ir::size_bytes(function[id].type) == 8;
  if (op == Op::Splat) {
    values.define(id, values.all_lanes(function.operand(id, 0)));
  } else if (op == Op::Any) {
    values.define(id, any(values, function.operand(id, 0)));
  } else if (op == Op::Ballot) {
    values.define(id, Parts{ballot(values, values.all_lanes(function.operand(id, 0)))});
  } else if (op == Op::ReadLane && !is_wide) {
    values.define(id, Parts{read_lane(values, function.operand(id, 0), function.operand(id, 1))});
  } else if (op == Op::Shuffle && !is_wide && function[id].varying) {
    values.define(id, shuffle(values, function.operand(id, 0), function.operand(id, 1)));
  } else {
    return false;
  }
  return true;
}

}  // namespace scoria::jit::quick
