#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "compiler/ir/function.h"

namespace scoria::jit {

// A 32-bit number for the whole subgroup, as a node of an expression.
struct Scalar {
  // Const: `a` is the bits. Splat: `a` is a uniform value of the function. ReadLane: lane 0 of the varying value `a`.
  // Any: 1 if the lanes of `a` differ. Otherwise an operation on the scalars `a` and `b`.
  ir::Op op = ir::Op::Const;
  uint32_t a = 0;
  uint32_t b = 0;

  auto operator<=>(const Scalar&) const = default;
};

using ScalarId = uint32_t;
inline constexpr ScalarId kZeroScalar = 0;

// One lane's value: a scalar plus a constant, modulo 2^32.
struct Term {
  ScalarId scalar = kZeroScalar;
  uint32_t constant = 0;
};

// A varying integer, as a few scalars and a constant for each lane.
struct LanePattern {
  std::array<Term, ir::kMaxLanes> lanes{};
  std::vector<ScalarId> scalars;      // those of the lanes, each once
  std::vector<ScalarId> assumptions;  // the pattern holds if all of these are zero
  std::vector<ir::Id> steps;          // the varying arithmetic that makes the value, in order
};

// Finds patterns as they are asked for.
class LanePatterns {
 public:
  explicit LanePatterns(const ir::Function& function) : function_(function) {}

  // Null if the value has none.
  const LanePattern* find(ir::Id value) { return find(value, 0); }
  const Scalar& scalar(ScalarId id) const { return scalars_[id]; }

 private:
  // The constants of the lanes that share a scalar.
  struct Spread {
    int32_t least = INT32_MAX;
    int32_t most = INT32_MIN;
    uint32_t differing_bits = 0;
  };

  const LanePattern* find(ir::Id value, uint32_t depth);
  std::optional<LanePattern> of_leaf(ir::Id value);
  std::optional<LanePattern> of_arithmetic(ir::Id value, uint32_t depth);
  Spread spread_of(const LanePattern& pattern, ScalarId scalar) const;
  std::optional<Term> combine(ir::Op op, Term a, Term b, const Spread& spread, std::vector<ScalarId>& assumptions);
  std::optional<Term> split(ir::Op op, Term a, uint32_t b, const Spread& spread, std::vector<ScalarId>& assumptions);
  bool is_likely_uniform(ir::Id value);

  ScalarId intern(const Scalar& scalar);
  ScalarId number(uint32_t bits) { return intern({ir::Op::Const, bits}); }
  ScalarId apply(ir::Op op, ScalarId a, ScalarId b);
  ScalarId whole(Term term) { return apply(ir::Op::Add, term.scalar, number(term.constant)); }

  const ir::Function& function_;
  std::vector<Scalar> scalars_ = {Scalar{}};
  std::map<Scalar, ScalarId> scalar_ids_ = {{Scalar{}, kZeroScalar}};
  std::unordered_map<ir::Id, std::optional<LanePattern>> found_;
  std::vector<bool> likely_uniform_;  // by Id; empty until it is needed
};

}  // namespace scoria::jit
