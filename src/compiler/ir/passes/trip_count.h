#pragma once

#include <cstdint>
#include <optional>

#include "base/function_ref.h"
#include "compiler/ir/structure.h"

namespace scoria::ir {

using ConstantLookup = FunctionRef<std::optional<uint64_t>(uint32_t)>;

// How often an innermost loop of simplified code will start its body, if that follows from constants and the copies
// are worth their size; otherwise 0. `initial` gives a variable's value on entry, `outer` that of an earlier value.
// It is only a forecast: whoever unrolls keeps the loop if the copies do not end it.
uint32_t rounds_to_unroll(const Function& function, const Structure& structure, Id loop, ConstantLookup initial,
                          ConstantLookup outer);

}  // namespace scoria::ir
