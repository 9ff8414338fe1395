#pragma once

#include <vector>

#include "compiler/ir/function.h"

namespace scoria::ir {

// How a function's constructs nest.
class Structure {
 public:
  // Throws Error if they do not, or if a Break names a construct that is not around it.
  explicit Structure(const Function& function);

  // The innermost construct around the instruction, or kNoId. An Else and an End belong to their own construct.
  Id parent(Id id) const { return links_[id].parent; }
  Id end(Id construct) const { return links_[construct].end; }
  // Where the construct's first region ends: at its Else, or else at its End.
  Id middle(Id construct) const { return links_[construct].middle; }
  // The Else or End that closes the region around the instruction; at the top level, the function's size.
  Id region_end(Id id) const {
    const Id construct = parent(id);
    if (construct == kNoId) return static_cast<Id>(links_.size());
    return id < middle(construct) ? middle(construct) : end(construct);
  }

 private:
  struct Links {
    Id parent = kNoId;
    Id middle = kNoId;
    Id end = kNoId;
  };
  std::vector<Links> links_;
};

}  // namespace scoria::ir
