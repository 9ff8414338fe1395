#pragma once

#include <cstdint>
#include <optional>

#include "base/function_ref.h"
#include "compiler/ir/structure.h"

namespace scoria::ir {

using ConstantLookup = FunctionRef<std::optional<uint64_t>(uint32_t)>;

// How often an innermost loop of simplified code will start its body, if that follows from constants and the copies
// are worth their size; otherwise 0. `initial` gives a variable's value on entry, `outer` that of an earlier value.
// It is only a forecast: if the last copy does not leave the loop, the caller must put the loop after it.
uint32_t iterations_to_unroll(const Function& function, const Structure& structure, Id loop, ConstantLookup initial,
                              ConstantLookup outer);

}  // namespace scoria::ir
