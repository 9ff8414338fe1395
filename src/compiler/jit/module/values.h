#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

#include "compiler/ir/program.h"
#include "compiler/jit/bounds.h"
#include "compiler/jit/module/lane_patterns.h"
#include "compiler/jit/module/simd.h"

namespace scoria::jit {

// The LLVM value of each instruction of a program. One that is live where the code can be entered is written to its
// slot in the state when it is defined, and read from there by the uses that an entry can reach.
class Values {
 public:
  // `resume_points` are in ascending order.
  Values(Simd& simd, const ir::Program& program, std::vector<ir::Id> resume_points);

  Simd& simd() const { return simd_; }
  const ir::Program& program() const { return program_; }
  const ir::Function& function() const { return program_.function; }

  void define(ir::Id id, const Parts& value);
  // Says that the lanes of a value just defined are also available as scalars, which spares extracting them.
  void define_lanes(ir::Id id, std::vector<Value> lanes);
  // Has another computation of a value that is in registers stand in for it. Gives the one before.
  Parts exchange(ir::Id id, const Parts& value) { return std::exchange(defined_[id].value, value); }
  // For a resume point that is no entry of this code: writes the values that are live there to the state.
  void save(ir::Id resume_point);
  // From here on, control may have come from a resume point, where no earlier value is in registers.
  void pass_entry() { ++entries_passed_; }

  Parts get(ir::Id id);
  Value uniform(ir::Id id) { return get(id)[0]; }
  Parts varying(ir::Id id) { return simd_.broadcast(get(id)); }
  // One lane, worked out in scalar registers where that is short.
  Value lane(ir::Id id, uint32_t lane);

  // The uniform value behind a Splat, if it is still in registers; otherwise `id`.
  ir::Id without_splat(ir::Id id) const;
  std::optional<uint64_t> constant(ir::Id id) const { return constant_bits(function(), id); }
  uint32_t upper_bound(ir::Id id) const { return upper_bounds_[id]; }
  LanePatterns& patterns() { return patterns_; }
  // Whether this is the first load that would prefetch after that cache line.
  bool note_prefetch(ir::Id base, Term line) { return prefetches_.insert({base, line.scalar, line.constant}).second; }
  bool is_used(ir::Id id) const { return used_[id]; }
  // False if a resume point lies between the value's definition and here. It is then loaded from the state, which has
  // it only if it is an operand of the current instruction.
  bool is_in_registers(ir::Id id) const;

  Value state_pointer(uint32_t offset) { return simd_.offset_by(simd_.parameter(2), int64_t{offset}); }

 private:
  struct Defined {
    Parts value;
    uint32_t entries_passed = 0;
  };

  std::optional<Parts> leaf(ir::Id id);
  bool has_scalar_lanes(ir::Id id, uint32_t& budget) const;
  Value scalar_lane(ir::Id id, uint32_t lane);

  Simd& simd_;
  const ir::Program& program_;
  std::vector<ir::Id> resume_points_;
  std::vector<Defined> defined_;
  std::unordered_map<ir::Id, std::vector<Value>> scalar_lanes_;
  std::vector<uint32_t> upper_bounds_;
  LanePatterns patterns_;
  std::set<std::array<uint32_t, 3>> prefetches_;
  std::vector<bool> used_;
  uint32_t entries_passed_ = 0;
  Value data_ = nullptr;
};

}  // namespace scoria::jit
