// Turns the straight-line code of one lane into that of a subgroup, by the shapes of its values.
//
//   Before                    After
//   %1 = add %0, lane_index   (lane 0 stands for all, and its value is %0)
//   %2 = mul %1, 4            %2 = mul i32 %0, 4
//   %3 = load ... %2          %3 = load stride 4 ... %2
//   %4 = result f32 %3        %4 = result <f32> %3
//                             %5 = splat <f32> %k
//   %5 = fmul %4, %k          %6 = fmul <f32> %4, %5

#include "compiler/ir/passes/widener.h"

#include <algorithm>

#include "compiler/ir/evaluate.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {

Widener::Widener(const Function& function, const ShapeAnalysis& shapes, const Linkage& linkage, Emitter& out)
    : in_(function), shapes_(shapes), linkage_(linkage), out_(out), moved_(function.size(), kNoId) {
  for (uint32_t old = 0; old < in_.variables.size(); ++old) {
    Variable variable = in_.variables[old];
    variable.varying = shapes.variable_shape(old).run != in_.lanes;
    variables_.push_back(out_.add_variable(variable));
    if (variable.is_array) clear_array(variables_.back());
  }
}

void Widener::clear_array(uint32_t array) {
  const Variable declared = out_.function().variables[array];
  const uint32_t counter = out_.add_variable({.type = Type::I32});
  out_.set(counter, out_.constant(Type::I32, 0));
  const Id loop = out_.begin(Op::Loop);
  const Id element = out_.get(counter);
  vector_op(Op::Set, Type::Void, {vector_constant(declared.type, 0), element}, array);
  out_.begin(Op::If, {out_.emit(Op::Eq, Type::Bool, {element, out_.constant(Type::I32, declared.length - 1)})});
  out_.break_to(loop);
  out_.end();
  out_.set(counter, out_.emit(Op::Add, Type::I32, {element, out_.constant(Type::I32, 1)}));
  out_.end();
}

Id Widener::vector_op(Op op, Type type, const Operands& operands, uint64_t imm) {
  return out_.emit({.op = op, .type = type, .varying = true, .imm = imm}, operands);
}

Id Widener::lane_constants(Type type, std::span<const uint64_t> lanes) {
  std::vector<uint64_t>& pool = out_.function().lane_constants;
  const auto [table, is_new] = lane_tables_.try_emplace({lanes.begin(), lanes.end()}, pool.size());
  if (is_new) pool.insert(pool.end(), lanes.begin(), lanes.end());
  return vector_op(Op::LaneConst, type, {}, table->second);
}

Id Widener::vector_constant(Type type, uint64_t bits) {
  uint64_t lanes[kMaxLanes];
  std::ranges::fill(lanes, bits);
  return lane_constants(type, {lanes, in_.lanes});
}

Id Widener::scalar(Id value) {
  const auto known = shapes_.known_lanes(value);
  return known.empty() ? moved_[value] : out_.constant(in_[value].type, known[0]);
}

Id Widener::vector(Id value) {
  const Type type = in_[value].type;
  if (const auto known = shapes_.known_lanes(value); !known.empty()) return lane_constants(type, known);
  if (!is_scalar(value)) return moved_[value];
  const auto first = out_.constant_bits(moved_[value]);
  const auto stride = static_cast<uint64_t>(shapes_.shape(value).stride);
  if (!first && stride == 0) return vector_op(Op::Splat, type, {moved_[value]});
  uint64_t lanes[kMaxLanes];
  for (uint32_t lane = 0; lane < in_.lanes; ++lane) lanes[lane] = (first.value_or(0) + lane * stride) & all_bits(type);
  const Id steps = lane_constants(type, {lanes, in_.lanes});
  return first ? steps : vector_op(Op::Add, type, {vector_op(Op::Splat, type, {moved_[value]}), steps});
}

Id Widener::restrict(Id mask, Id condition) {
  return mask == kAllLanes ? condition : vector_op(Op::And, Type::Bool, {mask, condition});
}

Id Widener::active_lanes(Id mask) {
  if (mask == kAllLanes) return out_.constant(Type::I32, (uint64_t{1} << in_.lanes) - 1);
  return out_.emit(Op::Ballot, Type::I32, {mask});
}

Id Widener::from_first_active_lane(Id value, Id mask) {
  if (shapes_.is_uniform(value)) return scalar(value);
  const Id lane = out_.emit(Op::TrailingZeros, Type::I32, {active_lanes(mask)});
  return out_.emit(Op::ReadLane, in_[value].type, {vector(value), lane});
}

void Widener::widen(Id id, Id mask, bool blends) {
  const Instruction& instruction = in_[id];
  const Op op = instruction.op;
  if (!shapes_.known_lanes(id).empty()) return;
  if (is_arithmetic(op)) {
    moved_[id] = widen_arithmetic(id);
  } else if (class_of(op) == OpClass::CrossLane) {
    moved_[id] = widen_across_lanes(id, mask);
  } else if (is_access(op)) {
    moved_[id] = widen_access(id, mask);
  } else if (op == Op::Get) {
    moved_[id] = widen_get(id);
  } else if (op == Op::Set) {
    widen_set(id, mask, blends);
  } else if (uses_call_slot(op)) {
    moved_[id] = widen_slot_access(id);
  } else if (op == Op::Invoke) {
    if (linkage_.callees[instruction.imm].is_masked) {
      write_slot(0, mask == kAllLanes ? vector_constant(Type::Bool, kTrue) : mask);
    }
    out_.emit(instruction);
  } else if (op == Op::Log) {
    widen_log(id, mask);
  } else if (op == Op::Result) {
    Instruction result = instruction;
    result.varying = !is_scalar(id);
    moved_[id] = out_.emit(result, {moved_[in_.operand(id, 0)]});
  } else {
    Operands operands;
    for (const Id operand : in_.operands(id)) operands.push_back(from_first_active_lane(operand, mask));
    moved_[id] = out_.emit(instruction, operands);
  }
}

Id Widener::widen_arithmetic(Id id) {
  Instruction instruction = in_[id];
  instruction.varying = !is_scalar(id);
  Operands operands;
  for (const Id operand : in_.operands(id)) operands.push_back(instruction.varying ? vector(operand) : scalar(operand));
  return out_.emit(instruction, operands);
}

Id Widener::widen_across_lanes(Id id, Id mask) {
  const Op op = in_[id].op;
  const Type type = in_[id].type;
  const Id value = in_.operand(id, 0);
  if (op == Op::FillInactive) {
    if (mask == kAllLanes) return vector(value);
    return vector_op(Op::Select, type, {mask, vector(value), vector(in_.operand(id, 1))});
  }
  if (shapes_.is_uniform(value)) {
    if (op != Op::Ballot) return scalar(value);
    return out_.emit(Op::Select, type, {scalar(value), active_lanes(mask), out_.constant(type, 0)});
  }
  if (op == Op::Ballot || op == Op::Any) return out_.emit(op, type, {restrict(mask, vector(value))});
  const Id lane = in_.operand(id, 1);
  if (is_scalar(id)) return out_.emit(Op::ReadLane, type, {vector(value), from_first_active_lane(lane, mask)});
  return vector_op(Op::Shuffle, type, {vector(value), vector(lane)});
}

Id Widener::widen_access(Id id, Id mask) {
  Instruction instruction = in_[id];
  Access access = instruction.access();
  const auto old = in_.operands(id);
  const Shape shape = shapes_.access_shape(id);
  instruction.varying = instruction.op == Op::Atomic || !shape.is_uniform(in_.lanes);
  if (instruction.varying) {
    access.run = static_cast<uint8_t>(shape.run);
    access.stride_bytes = static_cast<int16_t>(shape.stride);
    instruction.imm = std::bit_cast<uint64_t>(access);
  }
  const bool needs_mask =
      instruction.varying && mask != kAllLanes && !(instruction.op == Op::Load && is_safe_in_any_lane(access));
  Operands operands = {scalar_or_vector(old[kBase]),
                       shape.run == in_.lanes ? scalar(old[kOffset]) : vector(old[kOffset]),
                       scalar_or_vector(old[kLimit]), needs_mask ? mask : out_.constant(Type::Bool, kTrue)};
  for (const Id value : old.subspan(kFirstValue)) {
    if (instruction.varying || shapes_.is_uniform(value)) {
      operands.push_back(instruction.varying ? vector(value) : scalar(value));
      continue;
    }
    // All lanes store to one place, where the highest wins.
    const Id above = out_.emit(Op::LeadingZeros, Type::I32, {active_lanes(mask)});
    const Id highest = out_.emit(Op::Xor, Type::I32, {above, out_.constant(Type::I32, 31)});
    operands.push_back(out_.emit(Op::ReadLane, access.type, {vector(value), highest}));
  }
  return out_.emit(instruction, operands);
}

// A 32-bit value with a stride is logged as lane 0's, with the stride in the high half.
void Widener::widen_log(Id id, Id mask) {
  Operands operands = {from_first_active_lane(in_.operand(id, 0), mask)};
  for (const Id value : in_.operands(id).subspan(1)) {
    if (in_[value].type == Type::I64 || !is_scalar(value)) {
      operands.push_back(scalar_or_vector(value));
      continue;
    }
    const Id stride = out_.constant(Type::I64, static_cast<uint64_t>(shapes_.shape(value).stride) << 32);
    operands.push_back(out_.emit(Op::Or, Type::I64, {out_.emit(Op::ZeroExtend, Type::I64, {scalar(value)}), stride}));
  }
  out_.emit(in_[id], operands);
}

Id Widener::widen_get(Id id) {
  const uint32_t variable = variables_[in_[id].imm];
  if (in_[id].operand_count == 0) return out_.get(variable);
  return vector_op(Op::Get, in_[id].type, {scalar_or_vector(in_.operand(id, 0))}, variable);
}

void Widener::widen_set(Id id, Id mask, bool blends) {
  const uint32_t variable = variables_[in_[id].imm];
  const Variable declared = out_.function().variables[variable];
  const Id value = declared.varying ? vector(in_.operand(id, 0)) : scalar(in_.operand(id, 0));
  if (declared.is_array) {
    Operands operands = {value, scalar_or_vector(in_.operand(id, 1))};
    if (mask != kAllLanes) operands.push_back(mask);
    vector_op(Op::Set, Type::Void, operands, variable);
  } else if (blends && mask != kAllLanes) {
    out_.set(variable, vector_op(Op::Select, declared.type, {mask, value, out_.get(variable)}));
  } else {
    out_.set(variable, value);
  }
}

Id Widener::widen_slot_access(Id id) {
  const Op op = in_[id].op;
  const CallSlot slot = in_[id].slot();
  const uint32_t offset = linkage_.offset_of(slot);
  if (op == Op::GetParameter || op == Op::GetReturn) return read_slot(offset, in_[id].type, !is_scalar(id));
  const bool varying = op == Op::SetReturn || linkage_.callees[slot.callee].parameters[slot.position].run != in_.lanes;
  write_slot(offset, varying ? vector(in_.operand(id, 0)) : scalar(in_.operand(id, 0)));
  return kNoId;
}

// With no mask: shapes hold for inactive lanes too, and derivatives read them.
Id Widener::access_slot(uint32_t offset_bytes, Type type, bool varying, Id stored) {
  Access access = private_access(type);
  if (varying) {
    access.run = static_cast<uint8_t>(in_.lanes);
    access.stride_bytes = access.component_bytes;
  }
  Operands operands = {out_.emit(Op::Scratch, Type::I64, {}, linkage_.first_slot_offset),
                       out_.constant(Type::I32, offset_bytes), out_.constant(Type::I32, 0),
                       out_.constant(Type::Bool, kTrue)};
  if (stored != kNoId) operands.push_back(stored);
  return out_.emit(
      {.op = stored != kNoId ? Op::Store : Op::Load, .varying = varying, .imm = std::bit_cast<uint64_t>(access)},
      operands);
}

Id Widener::read_slot(uint32_t offset_bytes, Type type, bool varying) {
  const Id load = access_slot(offset_bytes, type, varying, kNoId);
  const Id value = out_.emit({.op = Op::Result, .type = private_access(type).type, .varying = varying}, {load});
  if (type != Type::Bool) return value;
  const Id zero = varying ? vector_constant(Type::I32, 0) : out_.constant(Type::I32, 0);
  return out_.emit({.op = Op::LtS, .type = Type::Bool, .varying = varying}, {value, zero});
}

void Widener::write_slot(uint32_t offset_bytes, Id value) {
  const Type type = out_.type_of(value);
  const bool varying = out_.function()[value].varying;
  if (type == Type::Bool) {
    const auto word = [&](uint64_t bits) {
      return varying ? vector_constant(Type::I32, bits) : out_.constant(Type::I32, bits);
    };
    value = out_.emit({.op = Op::Select, .type = Type::I32, .varying = varying}, {value, word(kTrue), word(0)});
  }
  access_slot(offset_bytes, type, varying, value);
}

}  // namespace scoria::ir
