#pragma once

#include <vector>

#include "compiler/spirv/translate/values.h"

namespace scoria::spirv {

// For each of Binary::functions, whether it becomes a function of the IR. The others are inlined at every call.
// It depends on the module alone, so every translation of a shader decides alike.
std::vector<bool> choose_real_functions(const Values& module, Id entry_function);

}  // namespace scoria::spirv
