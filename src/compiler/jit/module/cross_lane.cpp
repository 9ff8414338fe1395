#include "compiler/jit/module/cross_lane.h"

#include "compiler/jit/target/instructions.h"

namespace scoria::jit {
namespace {

using ir::Op;

Parts shuffle_by_value(Simd& simd, const Parts& value, ir::Type type, const Parts& lanes) {
  const Parts bits = simd.map(value, [&](Value part) { return simd.as_bits(simd.to_stored(part)); });
  const auto shuffle_half = [&](uint32_t shift) {
    return target::shuffle_words(
        simd, simd.map(bits, [&](Value part) { return simd.truncate(simd.shift_right(part, shift), simd.i32()); }),
        lanes);
  };
  Parts shuffled = shuffle_half(0);
  if (ir::size_bytes(type) == 8) {
    const Parts high = shuffle_half(32);
    shuffled = simd.each_part([&](uint32_t part) {
      const Value low = simd.zero_extend(shuffled[part], simd.i64());
      return simd.bit_or(low, simd.shift_left(simd.zero_extend(high[part], simd.i64()), 32));
    });
  }
  return simd.map(shuffled, [&](Value part) { return simd.from_stored(part, type); });
}

Parts emit_read_lane(Values& values, ir::Id value, ir::Id lane) {
  const ir::Instruction& source = values.function()[value];
  if (!source.varying) return values.get(value);
  if (const auto number = values.constant(lane)) return Parts(values.lane(value, *number % values.simd().lanes()));
  const Parts vector = values.get(value);
  return Parts(read_lane(values.simd(), vector, source.type, values.uniform(lane)));
}

Parts emit_shuffle(Values& values, ir::Id value, ir::Id lane) {
  const ir::Function& function = values.function();
  if (!function[value].varying || !function[lane].varying) return emit_read_lane(values, value, lane);
  const Parts vector = values.get(value);
  if (function[lane].op != Op::LaneConst) {
    return shuffle_by_value(values.simd(), vector, function[value].type, values.get(lane));
  }
  return permute(values.simd(), vector,
                 [&](uint32_t i) { return function.lane_constants[function[lane].imm + i] % function.lanes; });
}

}  // namespace

Parts permute(Simd& simd, const Parts& value, FunctionRef<uint32_t(uint32_t)> source) {
  const uint32_t length = simd.part_lanes();
  return simd.each_part([&](uint32_t part) {
    const auto source_of = [&](uint32_t i) { return source(part * length + i); };
    const uint32_t home = source_of(0) / length;
    bool from_one_part = true;
    for (uint32_t i = 0; i < length; ++i) from_one_part &= source_of(i) / length == home;
    if (from_one_part) {
      return simd.shuffle(value[home], nullptr, length, [&](uint32_t i) { return source_of(i) % length; });
    }
    const uint32_t half = value.count / 2;
    const Value low = simd.concatenate(half, [&](uint32_t i) { return value[i]; });
    const Value high = simd.concatenate(half, [&](uint32_t i) { return value[half + i]; });
    return simd.shuffle(low, high, length, source_of);
  });
}

Value read_lane(Simd& simd, const Parts& value, ir::Type type, Value lane) {
  const Value table = simd.spill(value);
  const Value index = simd.zero_extend(simd.bit_and(lane, simd.u32(simd.lanes() - 1)), simd.i64());
  return simd.load_lanes(type, false, simd.element_pointer(table, simd.stored_type(type, false), index))[0];
}

Parts emit_cross_lane(Values& values, ir::Id id) {
  const ir::Function& function = values.function();
  const ir::Id first = function.operand(id, 0);
  switch (function[id].op) {
    case Op::Ballot: return Parts(values.simd().ballot(values.varying(first)));
    case Op::Any: return function[first].varying ? Parts(values.simd().any(values.get(first))) : values.get(first);
    case Op::ReadLane: return emit_read_lane(values, first, function.operand(id, 1));
    default: return emit_shuffle(values, first, function.operand(id, 1));
  }
}

}  // namespace scoria::jit
