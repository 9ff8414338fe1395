#pragma once

#include <cstdint>

#include "compiler/ir/function.h"
#include "compiler/spirv/translate/specialised.h"

namespace scoria::spirv {

// How many invocations run side by side: a subgroup, or two where that is faster and the shader cannot tell.
// `trial` is the code of its trial translation. The processor plays no part, so results cannot depend on it.
uint32_t choose_lanes(const Specialised& shader, const ir::Function& trial);

}  // namespace scoria::spirv
