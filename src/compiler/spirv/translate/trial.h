#pragma once

#include "compiler/spirv/translate/specialised.h"

namespace scoria::spirv {

// Translates the shader once with unknown inputs, to refuse it now if it is bad, and to fill in its Usage.
void try_out(Specialised& shader, const ResourceLayout& layout);

}  // namespace scoria::spirv
