#pragma once

#include <vector>

#include "compiler/ir/function.h"
#include "compiler/ir/passes/shape.h"

namespace scoria::ir {

// What all the calls of one function have in common.
struct Signature {
  bool is_called = false;
  bool is_masked = false;         // some call may be made by only part of the subgroup
  std::vector<Shape> parameters;  // by position
};

// How the vectorised functions of a routine call each other. The mask, the parameters and the return values pass
// through slots at the end of the scratch area. All calls use the same slots, as each is read at once.
struct Linkage {
  Signature routine{.is_called = true};
  std::vector<Signature> callees;
  uint32_t first_slot_offset = 0;
  uint32_t slot_bytes = 0;
  uint32_t size_bytes = 0;

  // From the first slot, which is the mask's.
  uint32_t offset_of(CallSlot slot) const { return (slot.position + 1) * slot_bytes; }
};

// For a simplified routine. Throws Error if the slots would be too large.
Linkage find_linkage(const Function& routine);

}  // namespace scoria::ir
