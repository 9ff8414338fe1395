#include "compiler/jit/bounds.h"

#include <algorithm>
#include <bit>

namespace scoria::jit {
namespace {

using ir::Op;

constexpr uint64_t kUnknown = UINT32_MAX;

std::span<const uint64_t> lanes_of(const ir::Function& function, ir::Id id) {
  return std::span(function.lane_constants).subspan(function[id].imm, function.lanes);
}

uint64_t bound_of(const ir::Function& function, const std::vector<uint32_t>& bounds, ir::Id id) {
  const ir::Instruction& instruction = function[id];
  const auto operand = [&](uint32_t index) -> uint64_t { return bounds[function.operand(id, index)]; };
  const auto by_constant = [&] { return constant_bits(function, function.operand(id, 1)).has_value(); };
  switch (instruction.op) {
    case Op::Const: return instruction.imm;
    case Op::LaneConst: return std::ranges::max(lanes_of(function, id));
    case Op::Splat:
    case Op::ReadLane:
    case Op::Shuffle: return operand(0);
    case Op::Add: return operand(0) + operand(1);
    case Op::Mul: return operand(0) * operand(1);
    case Op::And:
    case Op::MinU: return std::min(operand(0), operand(1));
    case Op::Or:
    case Op::Xor: return std::min(operand(0) + operand(1), std::bit_ceil((operand(0) | operand(1)) + 1) - 1);
    case Op::MaxU: return std::max(operand(0), operand(1));
    case Op::Select: return std::max(operand(1), operand(2));
    case Op::Shl: return operand(1) < 32 ? operand(0) << operand(1) : kUnknown;
    case Op::ShrU: return by_constant() ? operand(0) >> (operand(1) % 32) : operand(0);
    case Op::DivU: return by_constant() ? operand(0) / std::max<uint64_t>(operand(1), 1) : operand(0);
    case Op::RemU: return std::min(operand(0), std::max<uint64_t>(operand(1), 1) - 1);
    case Op::PopCount:
    case Op::LeadingZeros:
    case Op::TrailingZeros: return 32;
    case Op::PackHalf: return UINT16_MAX;
    case Op::Result: {
      const uint32_t bytes = function[function.operand(id, 0)].access().component_bytes;
      return bytes < 4 ? (1U << (8 * bytes)) - 1 : kUnknown;
    }
    default: return kUnknown;
  }
}

}  // namespace

std::optional<uint64_t> constant_bits(const ir::Function& function, ir::Id id) {
  if (function[id].op == Op::Const) return function[id].imm;
  if (function[id].op == Op::Splat) return constant_bits(function, function.operand(id, 0));
  if (function[id].op != Op::LaneConst) return std::nullopt;
  const auto [least, most] = std::ranges::minmax(lanes_of(function, id));
  return least == most ? std::optional(least) : std::nullopt;
}

std::vector<uint32_t> find_upper_bounds(const ir::Function& function) {
  std::vector<uint32_t> bounds(function.size(), kUnknown);
  for (ir::Id id = 0; id < function.size(); ++id) {
    if (function[id].type == ir::Type::I32) bounds[id] = std::min(bound_of(function, bounds, id), kUnknown);
  }
  return bounds;
}

uint32_t highest_offset(const ir::Function& function, ir::Id id, uint32_t offset_bound) {
  if (!function[id].varying || function[function.operand(id, ir::kOffset)].varying) return offset_bound;
  const int64_t stride = function[id].access().stride_bytes;
  return stride < 0 ? UINT32_MAX : std::min<uint64_t>(offset_bound + stride * (function.lanes - 1), UINT32_MAX);
}

ir::Access effective_access(const ir::Function& function, ir::Id id, uint32_t offset_bound) {
  ir::Access access = function[id].access();
  if (!function[id].varying || access.stride_bytes < 0 || access.run == 1) {
    access.run = 1;
    access.stride_bytes = 0;
  }
  // With no other thread about, the memory can only change while the routine has returned.
  if (access.has(ir::kExclusive)) access.flags &= ~ir::kVolatile;
  if (!access.has(ir::kChecked)) return access;
  const std::optional<uint64_t> limit = constant_bits(function, function.operand(id, ir::kLimit));
  if (limit && uint64_t{highest_offset(function, id, offset_bound)} + access.size_bytes() <= *limit) {
    access.flags &= ~(ir::kChecked | ir::kCheckedApart);
    access.flags |= ir::kAlwaysReadable;
  }
  return access;
}

}  // namespace scoria::jit
