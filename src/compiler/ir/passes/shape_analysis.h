#pragma once

#include <optional>
#include <span>
#include <vector>

#include "compiler/ir/passes/shape.h"
#include "compiler/ir/structure.h"

namespace scoria::ir {

// Finds the shape of every value of a simplified function, and the constructs in which lanes diverge.
// The two depend on each other, so it starts from "all uniform" and weakens until nothing changes.
class ShapeAnalysis {
 public:
  // `parameters` are the shapes of the function's parameters, by position.
  ShapeAnalysis(const Function& function, const Structure& structure, std::span<const Shape> parameters = {});

  const Shape& shape(Id value) const { return shapes_[value]; }
  bool is_uniform(Id value) const { return shapes_[value].is_uniform(function_.lanes); }
  // Every lane's value, where the lane index and constants decide it; otherwise empty. Not for a Const.
  std::span<const uint64_t> known_lanes(Id value) const;

  Shape variable_shape(uint32_t variable) const { return variables_[variable].value_or(Shape{}); }
  // The construct after whose End the variable is read, or kNoId for an array or one read at the start of a loop.
  Id joins_after(uint32_t variable) const { return joins_after_[variable]; }

  // Lanes may reach the construct's end at different times, and wait there for the others.
  bool is_divergent(Id construct) const { return diverges_from_[construct] != kNoId; }
  // Some may be waiting there already when this instruction runs.
  bool has_diverged(Id construct, Id at) const { return diverges_from_[construct] <= at; }

  // The shape that a Load, Store or Atomic can rely on in its offset.
  Shape access_shape(Id access) const;

 private:
  void find_joins();
  void find_known_lanes(Id id);
  void weaken(Id id);
  Shape shape_of_value(Id id) const;
  void mark_divergent(Id construct, Id from);
  void follow_break(Id jump);

  const Function& function_;
  const Structure& structure_;
  std::span<const Shape> parameters_;
  std::vector<Shape> shapes_;
  std::vector<uint32_t> first_known_lane_;
  std::vector<uint64_t> known_lanes_;
  std::vector<std::optional<Shape>> variables_;
  std::vector<Id> joins_after_;
  std::vector<Id> diverges_from_;
  bool changed_ = true;
};

}  // namespace scoria::ir
