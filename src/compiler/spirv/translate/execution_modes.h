#pragma once

#include "compiler/spirv/reflection.h"
#include "compiler/spirv/translate/values.h"

namespace scoria::spirv {

// OpExecutionMode. Throws Error for a mode that Scoria lacks.
void apply_execution_mode(Instruction instruction, ExecutionModes& modes, FloatModes& float_modes);

// OpExecutionModeId, once the constants are known.
void apply_execution_mode_id(Instruction instruction, Values& constants, ExecutionModes& modes,
                             FloatModes& float_modes);

}  // namespace scoria::spirv
