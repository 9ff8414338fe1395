#pragma once

#include <span>
#include <vector>

#include "compiler/ir/structure.h"

namespace scoria::ir {

// For each place where control flow joins, the scalar variables that may differ between the paths to it and are read
// afterwards.
class Joins {
 public:
  Joins(const Function& function, const Structure& structure);

  // `marker` is an End, for the point after it, or a Loop, for the start of its body.
  std::span<const uint32_t> at(Id marker) const {
    return {variables_.data() + ranges_[marker].first, ranges_[marker].count};
  }

 private:
  struct Range {
    uint32_t first = 0;
    uint32_t count = 0;
  };
  std::vector<Range> ranges_;
  std::vector<uint32_t> variables_;
};

}  // namespace scoria::ir
