#pragma once

#include "compiler/spirv/translate/specialised.h"

namespace scoria::spirv {

// Translates the shader once with unknown inputs, and throws the code away. That refuses a bad shader when its pipeline
// is created, and fills in its Usage, which the stage needs before it can build the real routine.
void run_trial(Specialised& shader, const ShaderInfo& info);

}  // namespace scoria::spirv
