#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "compiler/jit/module/access.h"
#include "compiler/jit/module/lane_patterns.h"

namespace scoria::jit {

// Lanes at constant distances from a few pointers. All the bytes of a span may be read.
struct LaneSpans {
  struct Span {
    Value start = nullptr;
    uint32_t size_bytes = 0;
    Term offset;  // of the start, from the base
  };
  struct Place {
    uint32_t span = 0;
    uint32_t byte = 0;
  };

  std::vector<Span> spans;
  std::array<Place, ir::kMaxLanes> lanes{};
  uint8_t flags = 0;  // ir::AccessFlag

  // In the longest runs that they have.
  LanePointers pointers(Simd& simd) const;
};

// An access whose offset has a LanePattern, so that it needs neither a vector of offsets nor an address for each lane.
class PatternedAccess {
 public:
  // Nothing if there is no pattern, or the access is as well served by its shape.
  static std::optional<PatternedAccess> find(Values& values, const MemoryAccess& access);

  bool has_assumptions() const { return !pattern_.assumptions.empty(); }

  // Takes `usual` if the pattern holds and every lane, active or not, is in range.
  Components branch(FunctionRef<Components(const LaneSpans&)> usual, FunctionRef<Components()> otherwise);

 private:
  PatternedAccess(Values& values, const MemoryAccess& access, const LanePattern& pattern)
      : values_(values), simd_(values.simd()), access_(access), pattern_(pattern) {}

  bool is_available(ScalarId id, std::vector<ScalarId>& seen) const;
  Value emit(ScalarId id);
  Value lanes_differ(ir::Id value);
  Components with_own_offsets(FunctionRef<Components()> body);

  Values& values_;
  Simd& simd_;
  const MemoryAccess& access_;
  const LanePattern& pattern_;
  std::unordered_map<ScalarId, Value> emitted_;
};

}  // namespace scoria::jit
