#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "compiler/ir/op.h"

namespace scoria::ir {

// How a value changes from lane to lane. Lanes form aligned groups of `run`; within a group, each lane holds `stride`
// more than the one before. That is true of inactive lanes too. A run of 1 says nothing: the value is varying.
struct Shape {
  uint32_t run = 1;
  uint32_t zero_bits = 0;  // this many low bits are clear in the first lane of every group
  int64_t stride = 0;

  bool operator==(const Shape&) const = default;
  bool is_uniform(uint32_t lanes) const { return run == lanes && stride == 0; }

  // The same fact, for smaller groups.
  Shape split(uint32_t shorter_run) const;
};

// The shape with the longest run that these lanes have.
Shape shape_of_constants(Type type, std::span<const uint64_t> lanes);

// The shape with the longest run that is true of both.
Shape common_shape(const Shape& a, const Shape& b);

struct ShapedOperand {
  Shape shape;
  std::optional<uint64_t> constant;  // if uniform and known
};

Shape shape_of_arithmetic(Op op, Type type, std::span<const ShapedOperand> operands);

}  // namespace scoria::ir
