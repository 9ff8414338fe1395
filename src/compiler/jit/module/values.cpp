#include "compiler/jit/module/values.h"

#include <algorithm>
#include <utility>

#include "compiler/jit/module/arithmetic.h"

namespace scoria::jit {
namespace {

using ir::Op;

// Beyond this many operations, extracting a lane is cheaper than computing it again.
constexpr uint32_t kMaxScalarOperations = 6;

}  // namespace

Values::Values(Simd& simd, const ir::Program& program, std::vector<ir::Id> resume_points)
    : simd_(simd),
      program_(program),
      resume_points_(std::move(resume_points)),
      defined_(program.function.size()),
      upper_bounds_(find_upper_bounds(program.function)),
      patterns_(program.function),
      used_(program.function.size()) {
  for (ir::Id id = 0; id < function().size(); ++id) {
    for (const ir::Id operand : function().operands(id)) used_[operand] = true;
  }
}

void Values::define(ir::Id id, const Parts& value) {
  defined_[id] = {function()[id].varying ? simd_.broadcast(value) : value, entries_passed_};
  const ir::Slot& slot = program_.state.values[id];
  const auto next = std::upper_bound(resume_points_.begin(), resume_points_.end(), id);
  if (next != resume_points_.end() && slot.live_at(*next)) {
    simd_.store_lanes(defined_[id].value, state_pointer(slot.offset));
  }
}

void Values::save(ir::Id resume_point) {
  for (ir::Id id = 0; id < resume_point; ++id) {
    const ir::Slot& slot = program_.state.values[id];
    if (slot.live_at(resume_point) && is_in_registers(id)) simd_.store_lanes(get(id), state_pointer(slot.offset));
  }
}

void Values::define_lanes(ir::Id id, std::vector<Value> lanes) { scalar_lanes_[id] = std::move(lanes); }

std::optional<Parts> Values::leaf(ir::Id id) {
  const ir::Instruction& instruction = function()[id];
  switch (instruction.op) {
    case Op::Const: return Parts(simd_.constant(simd_.type_for(instruction.type, false), instruction.imm));
    case Op::Arguments: return Parts(simd_.to_address(simd_.parameter(0)));
    case Op::Context: return Parts(simd_.to_address(simd_.parameter(1)));
    case Op::Scratch: return Parts(simd_.to_address(state_pointer(program_.state.scratch_offset + instruction.imm)));
    case Op::Data:
      if (data_ == nullptr) data_ = simd_.constant_bytes(function().data);
      return Parts(simd_.to_address(simd_.offset_by(data_, static_cast<int64_t>(instruction.imm))));
    case Op::LaneConst:
      return simd_.lane_numbers(element_of(simd_.type_for(instruction.type, true)),
                                [&](uint32_t lane) { return function().lane_constants[instruction.imm + lane]; });
    default: return std::nullopt;
  }
}

bool Values::is_in_registers(ir::Id id) const {
  return ir::is_leaf(function()[id].op) || constant(id) || defined_[id].entries_passed == entries_passed_;
}

Parts Values::get(ir::Id id) {
  if (const std::optional<Parts> made = leaf(id)) return *made;
  if (is_in_registers(id)) return defined_[id].value;
  const ir::Instruction& instruction = function()[id];
  return simd_.load_lanes(instruction.type, instruction.varying, state_pointer(program_.state.values[id].offset));
}

ir::Id Values::without_splat(ir::Id id) const {
  return function()[id].op == Op::Splat && is_in_registers(function().operand(id, 0)) ? function().operand(id, 0) : id;
}

bool Values::has_scalar_lanes(ir::Id id, uint32_t& budget) const {
  if (!is_in_registers(id)) return false;
  const ir::Instruction& instruction = function()[id];
  if (!instruction.varying || instruction.op == Op::LaneConst || scalar_lanes_.contains(id)) return true;
  if (instruction.op == Op::Splat) return is_in_registers(function().operand(id, 0));
  constexpr Op kCheap[] = {Op::Add, Op::Sub, Op::Mul, Op::And, Op::Or, Op::Shl, Op::ShrU, Op::MinU};
  if (budget == 0 || std::ranges::find(kCheap, instruction.op) == std::end(kCheap)) return false;
  --budget;
  return std::ranges::all_of(function().operands(id), [&](ir::Id source) { return has_scalar_lanes(source, budget); });
}

Value Values::scalar_lane(ir::Id id, uint32_t lane) {
  const ir::Instruction& instruction = function()[id];
  if (!instruction.varying) return uniform(id);
  if (instruction.op == Op::Splat) return uniform(function().operand(id, 0));
  if (instruction.op == Op::LaneConst) {
    return simd_.constant(simd_.type_for(instruction.type, false), function().lane_constants[instruction.imm + lane]);
  }
  if (const auto found = scalar_lanes_.find(id); found != scalar_lanes_.end()) return found->second[lane];
  const Value a = scalar_lane(function().operand(id, 0), lane);
  const Value b = scalar_lane(function().operand(id, 1), lane);
  return apply(simd_, instruction.op, a, b);
}

Value Values::lane(ir::Id id, uint32_t lane) {
  if (!function()[id].varying) return uniform(id);
  uint32_t budget = kMaxScalarOperations;
  if (ir::is_integer(function()[id].type) && has_scalar_lanes(id, budget)) return scalar_lane(id, lane);
  const Value element = simd_.lane_of(get(id), lane);
  return function()[id].type == ir::Type::Bool ? simd_.to_condition(element) : element;
}

}  // namespace scoria::jit
