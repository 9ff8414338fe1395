#pragma once

#include <vulkan/vulkan_core.h>

#include "base/hash.h"
#include "compiler/spirv/translate/values.h"

namespace scoria::spirv {

// Evaluates a constant or a specialisation constant, and adds the value given to the latter to `identity`. Returns
// false if the instruction is neither.
bool declare_constant(Values& values, Instruction instruction, const VkSpecializationInfo* specialisation,
                      Hash128& identity);

}  // namespace scoria::spirv
