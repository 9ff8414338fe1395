#pragma once

#include <map>
#include <vector>

#include "compiler/ir/emitter.h"
#include "compiler/ir/passes/linkage.h"
#include "compiler/ir/passes/shape_analysis.h"

namespace scoria::ir {

// The lanes that are running: a varying Bool that is never empty, or kAllLanes.
inline constexpr Id kAllLanes = kNoId;

// Turns one lane's instructions, other than control flow, into a subgroup's. A value that is uniform, or has one stride
// across the subgroup, is computed for lane 0 alone, and becomes a vector only where one is needed.
class Widener {
 public:
  Widener(const Function& function, const ShapeAnalysis& shapes, const Linkage& linkage, Emitter& out);

  // Anything but control flow. `blends` is for a Set: whether inactive lanes must keep what they hold.
  void widen(Id id, Id mask, bool blends);

  // An old value, in the new function.
  Id scalar(Id value);
  Id vector(Id value);

  uint32_t variable(uint32_t old) const { return variables_[old]; }
  Id vector_constant(Type type, uint64_t bits);
  Id vector_op(Op op, Type type, const Operands& operands, uint64_t imm = 0);
  // The lanes of `mask` in which the vector holds.
  Id restrict(Id mask, Id condition);
  // At the start of a function whose callers pass a mask.
  Id read_callers_mask() { return read_slot(0, Type::Bool, true); }

 private:
  void clear_array(uint32_t array);
  Id lane_constants(Type type, std::span<const uint64_t> lanes);
  Id active_lanes(Id mask);
  Id from_first_active_lane(Id value, Id mask);
  bool is_scalar(Id value) const { return shapes_.shape(value).run == in_.lanes; }
  Id scalar_or_vector(Id value) { return shapes_.is_uniform(value) ? scalar(value) : vector(value); }

  Id widen_arithmetic(Id id);
  Id widen_across_lanes(Id id, Id mask);
  Id widen_access(Id id, Id mask);
  void widen_log(Id id, Id mask);
  Id widen_get(Id id);
  void widen_set(Id id, Id mask, bool blends);
  Id widen_slot_access(Id id);
  Id access_slot(uint32_t offset_bytes, Type type, bool varying, Id stored);
  Id read_slot(uint32_t offset_bytes, Type type, bool varying);
  void write_slot(uint32_t offset_bytes, Id value);

  const Function& in_;
  const ShapeAnalysis& shapes_;
  const Linkage& linkage_;
  Emitter& out_;
  std::vector<Id> moved_;
  std::vector<uint32_t> variables_;
  std::map<std::vector<uint64_t>, uint64_t> lane_tables_;
};

}  // namespace scoria::ir
