#pragma once

#include "observe/shader_info.h"
#include "spirv/binary.h"

namespace scoria::spirv {

// OpLine, or DebugLine of NonSemantic.Shader.DebugInfo.100.
bool starts_line(const Binary& binary, Instruction instruction);

// What the module says about an instruction. Slow: for reports. Damaged debug information gives less, not an error.
observe::SourceLine locate(const Binary& binary, Site site);

}  // namespace scoria::spirv
