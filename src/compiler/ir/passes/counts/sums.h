#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "compiler/ir/structure.h"

namespace scoria::ir {

// Counts of a loop that always run together, with the same lanes. Sums name each other by their index.
struct Sum {
  Id first_count = kNoId;
  std::map<std::pair<Id, uint64_t>, uint32_t> counters;  // by address and offset: how many of the Counts go there
  bool is_constant = false;                              // its ballot is
  bool expects_empty = false;                            // rather than full
  size_t leader = 0;  // the first sum that runs as often, of those that expect a full mask
  // An earlier sum that is full whenever this one is, as in `a && b`, and that leaves its test to this one.
  std::optional<size_t> implied;
  bool is_implied = false;
  // An earlier sum that has just the other lanes, so that this one needs no test.
  std::optional<size_t> complement;
};

// Nothing, if the loop has no Counts or is not suitable. Their addresses must have been hoisted.
std::vector<Sum> find_sums(const Function& function, const Structure& structure, Id loop);

}  // namespace scoria::ir
