#pragma once

#include <unordered_map>
#include <unordered_set>

#include "compiler/spirv/read/types.h"

namespace scoria::spirv {

// What the code does with the matrix that an instruction defines.
struct MatrixLifetime {
  Site last_use = 0;
  bool is_local = true;  // only its own block uses it, and no other id becomes the same matrix
  // It is loaded from a variable that does not change until the last use, so it needs no copy.
  bool is_borrowed = false;
  // Its only use is a store soon after. It is computed there, straight into the variable.
  bool is_forwarded = false;
  bool is_unused_phi = false;
  // An operand that is in a phi's memory and is not needed afterwards. The result takes its place, so that a sum which
  // goes round a loop is not copied.
  Id donor = 0;
};

// Matrices lie in memory, and compilers move each one from a variable to an id and back at every step. This finds the
// copies that can be left out:
//
//   %a = OpLoad %left                        borrowed
//   %c = OpLoad %sum                         borrowed
//   %d = OpCooperativeMatrixMulAddKHR ...    forwarded
//        OpStore %sum %d
class MatrixLifetimes {
 public:
  MatrixLifetimes(const Binary& binary, const TypeTable& types);

  // Null for an id that no instruction of a block defines as a matrix.
  const MatrixLifetime* find(Id id) const {
    const auto found = lifetimes_.find(id);
    return found != lifetimes_.end() ? &found->second : nullptr;
  }

  // Whether a store of the whole variable comes before every other use, so that it needs no first value.
  bool is_set_before_use(Id variable) const { return set_before_use_.contains(variable); }
  // A relay is a variable that is stored once, and then only loaded in the same block. It needs no memory.
  bool is_relay(Id variable) const { return relays_.contains(variable); }
  // For a load of a relay, the id that was stored. Otherwise the id itself.
  Id origin(Id id) const {
    const auto found = origins_.find(id);
    return found != origins_.end() ? found->second : id;
  }

  // If not, nothing reads the matrix that a tensor load is given for the elements that it skips.
  bool can_clip() const { return can_clip_; }

 private:
  class Analysis;

  std::unordered_map<Id, MatrixLifetime> lifetimes_;
  std::unordered_set<Id> set_before_use_;
  std::unordered_set<Id> relays_;
  std::unordered_map<Id, Id> origins_;
  bool can_clip_ = false;
};

// Whether the instruction makes or stores a matrix, or makes a pointer to one.
bool involves_matrices(const TypeTable& types, Instruction instruction);

}  // namespace scoria::spirv
