// An analysis for the vectoriser: the shape of each value, and the constructs whose lanes may diverge.
//
//   Code                      Result
//   %0 = load arguments       uniform
//   %1 = add %0, lane_index   stride 1
//   %2 = lt_u %1, 100         varying
//   %3 = if %2                divergent
//     set $0 1
//   else
//     set $0 2
//   end
//   %4 = get $0               varying, although each Set is of a uniform value

#include "compiler/ir/passes/shape_analysis.h"

#include <algorithm>
#include <limits>

#include "compiler/ir/evaluate.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {

ShapeAnalysis::ShapeAnalysis(const Function& function, const Structure& structure, std::span<const Shape> parameters)
    : function_(function),
      structure_(structure),
      parameters_(parameters),
      shapes_(function.size()),
      first_known_lane_(function.size(), kNoId),
      variables_(function.variables.size()),
      joins_after_(function.variables.size(), kNoId),
      diverges_from_(function.size(), kNoId) {
  find_joins();
  for (Id id = 0; id < function.size(); ++id) find_known_lanes(id);
  while (changed_) {
    changed_ = false;
    for (Id id = 0; id < function.size(); ++id) weaken(id);
  }
}

std::span<const uint64_t> ShapeAnalysis::known_lanes(Id value) const {
  if (first_known_lane_[value] == kNoId) return {};
  return {&known_lanes_[first_known_lane_[value]], function_.lanes};
}

void ShapeAnalysis::find_joins() {
  Id just_ended = kNoId;
  for (Id id = 0; id < function_.size(); ++id) {
    const Instruction& instruction = function_[id];
    if (instruction.op == Op::Get && instruction.operand_count == 0) {
      joins_after_[instruction.imm] = just_ended;
      continue;
    }
    just_ended = instruction.op == Op::End ? static_cast<Id>(instruction.imm) : kNoId;
  }
}

void ShapeAnalysis::find_known_lanes(Id id) {
  const Instruction& instruction = function_[id];
  const auto operands = function_.operands(id);
  const auto is_known = [&](Id value) { return function_[value].op == Op::Const || first_known_lane_[value] != kNoId; };
  const bool is_computed = is_arithmetic(instruction.op) && std::ranges::all_of(operands, is_known);
  if (!is_computed && instruction.op != Op::LaneIndex) return;

  first_known_lane_[id] = static_cast<uint32_t>(known_lanes_.size());
  for (uint32_t lane = 0; lane < function_.lanes; ++lane) {
    uint64_t bits[3] = {};
    for (size_t index = 0; index < operands.size(); ++index) {
      const Instruction& operand = function_[operands[index]];
      bits[index] = operand.op == Op::Const ? operand.imm : known_lanes(operands[index])[lane];
    }
    known_lanes_.push_back(
        is_computed ? evaluate(instruction.op, instruction.type, function_[operands[0]].type, bits[0], bits[1], bits[2])
                    : lane);
  }
  shapes_[id] = shape_of_constants(instruction.type, known_lanes(id));
}

void ShapeAnalysis::mark_divergent(Id construct, Id from) {
  if (has_diverged(construct, from)) return;
  diverges_from_[construct] = from;
  changed_ = true;
}

// A Break that leaves lanes behind splits them. One that comes before any has split off does not: a loop with a uniform
// test stays uniform, although a `continue` later in its body is divergent.
void ShapeAnalysis::follow_break(Id jump) {
  const auto target = static_cast<Id>(function_[jump].imm);
  bool splits = false;
  Id from = jump;
  for (Id at = structure_.parent(jump);; at = structure_.parent(at)) {
    // The start of a loop comes after the Break too, in the next iteration.
    if (function_[at].op == Op::Loop) from = at;
    if (at == target) break;
    splits |= has_diverged(at, jump);
  }
  if (splits) mark_divergent(target, from);
}

void ShapeAnalysis::weaken(Id id) {
  const Instruction& instruction = function_[id];
  if (instruction.op == Op::If) {
    if (!is_uniform(function_.operand(id, 0))) mark_divergent(id, id);
  } else if (instruction.op == Op::Break) {
    follow_break(id);
  } else if (instruction.op == Op::Set) {
    const Id join = joins_after_[instruction.imm];
    const bool is_blended = function_.variables[instruction.imm].is_array || (join != kNoId && is_divergent(join));
    const Shape set = is_blended ? Shape{} : shapes_[function_.operand(id, 0)];
    std::optional<Shape>& held = variables_[instruction.imm];
    const Shape common = held ? common_shape(*held, set) : set;
    changed_ |= held != common;
    held = common;
  } else if ((instruction.type != Type::Void || instruction.op == Op::Load) && first_known_lane_[id] == kNoId) {
    shapes_[id] = shape_of_value(id);
  }
}

Shape ShapeAnalysis::access_shape(Id access) const {
  if (!is_uniform(function_.operand(access, kBase)) || !is_uniform(function_.operand(access, kLimit))) return {};
  const Shape& offset = shapes_[function_.operand(access, kOffset)];
  constexpr int64_t kMaxStride = std::numeric_limits<decltype(Access::stride_bytes)>::max();
  return offset.stride >= -kMaxStride && offset.stride <= kMaxStride ? offset : Shape{};
}

Shape ShapeAnalysis::shape_of_value(Id id) const {
  const Instruction& instruction = function_[id];
  const auto operands = function_.operands(id);
  const Shape uniform{function_.lanes};
  if (is_arithmetic(instruction.op)) {
    ShapedOperand shaped[3];
    for (size_t index = 0; index < operands.size(); ++index) {
      const Instruction& operand = function_[operands[index]];
      shaped[index] = {shapes_[operands[index]], operand.op == Op::Const ? std::optional(operand.imm) : std::nullopt};
    }
    return shape_of_arithmetic(instruction.op, instruction.type, {shaped, operands.size()});
  }
  switch (instruction.op) {
    case Op::Const:
      if (!is_integer(instruction.type)) return uniform;
      return {function_.lanes, static_cast<uint32_t>(std::countr_zero(instruction.imm))};
    case Op::Get: return variable_shape(static_cast<uint32_t>(instruction.imm));
    case Op::Result: return shapes_[operands[0]];
    case Op::Load: {
      const Shape offset = access_shape(id);
      if (offset.stride != 0) return {};
      return offset.run == function_.lanes || is_safe_in_any_lane(instruction.access()) ? Shape{offset.run} : Shape{};
    }
    case Op::Shuffle:
      if (is_uniform(operands[0])) return uniform;
      return shapes_[operands[1]].stride == 0 ? Shape{shapes_[operands[1]].run} : Shape{};
    case Op::GetParameter: return parameters_[instruction.slot().position];
    case Op::GetReturn:
    case Op::FillInactive:
    case Op::Atomic: return {};
    default: return uniform;
  }
}

}  // namespace scoria::ir
