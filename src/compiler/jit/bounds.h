#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/ir/function.h"

namespace scoria::jit {

// The bits of a value that is the same constant in all lanes.
std::optional<uint64_t> constant_bits(const ir::Function& function, ir::Id id);

// For each I32 value, by Id, a number that it never exceeds in any lane, taken as unsigned.
std::vector<uint32_t> find_upper_bounds(const ir::Function& function);

// For a Load, Store or Atomic whose offset operand has this upper bound: the same for the offsets of all its lanes.
uint32_t highest_offset(const ir::Function& function, ir::Id id, uint32_t offset_bound);

// Its Access as machine code treats it. A check that cannot fail is gone from the flags, and a run that goes downwards
// is a run of 1.
ir::Access effective_access(const ir::Function& function, ir::Id id, uint32_t offset_bound);

}  // namespace scoria::jit
