// How one operation changes the shapes of its operands. With 16 lanes:
//
//   Value                     Lanes                        Shape
//   %0 = lane_index           0 1 2 3 4 5 6 7 ...          run 16, stride 1
//   %1 = mul %0, 4            0 4 8 12 16 20 24 28 ...     run 16, stride 4
//   %2 = and %0, 3            0 1 2 3 0 1 2 3 ...          run 4, stride 1
//   %3 = shr_u %0, 2          0 0 0 0 1 1 1 1 ...          run 4, stride 0

#include "compiler/ir/passes/shape.h"

#include <algorithm>
#include <bit>

#include "compiler/ir/evaluate.h"

namespace scoria::ir {
namespace {

uint32_t trailing_zeros_of(uint64_t bits) { return static_cast<uint32_t>(std::countr_zero(bits)); }

Shape make_shape(Type type, uint32_t run, uint64_t stride, uint32_t zero_bits) {
  return {run, std::min(zero_bits, size_bytes(type) * 8), run == 1 ? 0 : sign_extend(type, stride)};
}

// The bits in which the lanes of one group can differ. Nothing, if adding the stride could carry into higher bits.
std::optional<uint64_t> lane_bits(const Shape& shape) {
  constexpr int64_t kMaxStride = 1 << 24;
  if (shape.stride == 0) return 0;
  if (shape.stride < 0 || shape.stride > kMaxStride) return std::nullopt;
  const auto width = static_cast<uint32_t>(std::bit_width(static_cast<uint64_t>(shape.stride) * (shape.run - 1)));
  if (width > shape.zero_bits) return std::nullopt;
  return ((uint64_t{1} << width) - 1) & ~((uint64_t{1} << trailing_zeros_of(shape.stride)) - 1);
}

// The shape of a result, for operations that either keep the bits in which the lanes of `a` differ or drop them all.
// Nothing, if this one does neither in groups of this size.
std::optional<Shape> shape_by_bits(Op op, Type type, const Shape& a, const Shape& b, std::optional<uint64_t> constant) {
  const auto differing = lane_bits(a);
  if (!differing || b.stride != 0) return std::nullopt;
  const auto width = static_cast<uint32_t>(std::bit_width(*differing));
  const uint32_t common_zeros = std::min(a.zero_bits, b.zero_bits);
  switch (op) {
    case Op::ZeroExtend:
    case Op::SignExtend: return make_shape(type, a.run, a.stride, a.zero_bits);
    case Op::Or:
    case Op::Xor:
      if (width > b.zero_bits && !(constant && (*constant & *differing) == 0)) return std::nullopt;
      return make_shape(type, a.run, a.stride, common_zeros);
    case Op::And: {
      const uint32_t zeros = std::max(a.zero_bits, b.zero_bits);
      if (width <= b.zero_bits || (constant && (*constant & *differing) == 0)) return make_shape(type, a.run, 0, zeros);
      if (constant && (*constant & *differing) == *differing) return make_shape(type, a.run, a.stride, zeros);
      return std::nullopt;
    }
    case Op::ShrU:
    case Op::ShrS: {
      if (!constant) return std::nullopt;
      const uint32_t count = *constant & (size_bytes(type) * 8 - 1);
      const uint32_t zeros = a.zero_bits - std::min(a.zero_bits, count);
      if (width <= count) return make_shape(type, a.run, 0, zeros);
      if (trailing_zeros_of(a.stride) >= count) return make_shape(type, a.run, a.stride >> count, zeros);
      return std::nullopt;
    }
    case Op::DivU:
    case Op::RemU:
      if (width > b.zero_bits || constant.value_or(0) == 0) return std::nullopt;
      return op == Op::DivU ? make_shape(type, a.run, 0, 0) : make_shape(type, a.run, a.stride, common_zeros);
    case Op::LtU:
    case Op::LtS:
      // A group lies wholly on one side of a bound that is as well aligned as the group.
      if (width > b.zero_bits) return std::nullopt;
      return Shape{a.run};
    default: return std::nullopt;
  }
}

std::optional<Shape> shape_in_groups(Op op, Type type, std::span<const ShapedOperand> operands, uint32_t run) {
  const Shape a = operands[0].shape.split(run);
  const Shape b = operands.size() > 1 ? operands[1].shape.split(run) : Shape{run};
  const Shape c = operands.size() > 2 ? operands[2].shape.split(run) : Shape{run};
  const std::optional<uint64_t> constant = operands.size() > 1 ? operands[1].constant : std::nullopt;
  const auto a_stride = static_cast<uint64_t>(a.stride);
  const auto b_stride = static_cast<uint64_t>(b.stride);
  const bool has_no_stride = a.stride == 0 && b.stride == 0 && c.stride == 0;
  switch (op) {
    case Op::Add: return make_shape(type, run, a_stride + b_stride, std::min(a.zero_bits, b.zero_bits));
    case Op::Sub: return make_shape(type, run, a_stride - b_stride, std::min(a.zero_bits, b.zero_bits));
    case Op::Narrow: return make_shape(type, run, a_stride, a.zero_bits);
    case Op::Mul:
      if (!has_no_stride && !constant) return std::nullopt;
      return make_shape(type, run, a_stride * constant.value_or(0), a.zero_bits + b.zero_bits);
    case Op::Select:
      if (a.stride != 0 || b.stride != c.stride) return std::nullopt;
      return make_shape(type, run, b_stride, std::min(b.zero_bits, c.zero_bits));
    case Op::LeU:
    case Op::LeS:
      // a <= b is the negation of b < a.
      return has_no_stride ? Shape{run} : shape_by_bits(Op::LtU, type, b, a, std::nullopt);
    default: break;
  }
  if (type != Type::Bool || is_comparison(op)) {
    const bool swaps = (op == Op::And || op == Op::Or || op == Op::Xor) && b.stride != 0;
    if (const auto shape = swaps ? shape_by_bits(op, type, b, a, {}) : shape_by_bits(op, type, a, b, constant)) {
      return shape;
    }
  }
  return has_no_stride ? std::optional(Shape{run}) : std::nullopt;
}

}  // namespace

Shape Shape::split(uint32_t shorter_run) const {
  if (shorter_run >= run) return *this;
  const uint32_t step_zeros = trailing_zeros_of(static_cast<uint64_t>(stride) * shorter_run);
  return {shorter_run, std::min(zero_bits, step_zeros), shorter_run == 1 ? 0 : stride};
}

Shape shape_of_constants(Type type, std::span<const uint64_t> lanes) {
  const uint64_t stride = is_integer(type) ? lanes[1] - lanes[0] : 0;
  auto run = static_cast<uint32_t>(lanes.size());
  for (uint32_t lane = 1; lane < lanes.size(); ++lane) {
    if (((lanes[lane] - lanes[lane - 1] - stride) & all_bits(type)) != 0) run = std::min(run, lane & -lane);
  }
  uint64_t first_lanes = 0;
  for (uint32_t lane = 0; lane < lanes.size(); lane += run) first_lanes |= lanes[lane];
  return make_shape(type, run, stride, is_integer(type) ? trailing_zeros_of(first_lanes) : 0);
}

Shape common_shape(const Shape& a, const Shape& b) {
  const uint32_t run = a.stride == b.stride ? std::min(a.run, b.run) : 1;
  Shape common = a.split(run);
  common.zero_bits = std::min(common.zero_bits, b.split(run).zero_bits);
  return common;
}

Shape shape_of_arithmetic(Op op, Type type, std::span<const ShapedOperand> operands) {
  uint32_t run = operands[0].shape.run;
  for (const ShapedOperand& operand : operands) run = std::min(run, operand.shape.run);
  if (run == 1 && !is_integer(type)) return {};
  for (; run >= 1; run /= 2) {
    if (const auto shape = shape_in_groups(op, type, operands, run)) return *shape;
  }
  return {};
}

}  // namespace scoria::ir
