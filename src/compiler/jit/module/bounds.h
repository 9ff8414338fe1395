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

}  // namespace scoria::jit
