#pragma once

#include "compiler/spirv/read/binary.h"
#include "runtime/shader_info.h"

namespace scoria::spirv {

// OpLine, or DebugLine of NonSemantic.Shader.DebugInfo.100.
bool starts_line(const Binary& binary, Instruction instruction);

// What the module says about an instruction. Slow: for reports. Damaged debug information gives less, not an error.
runtime::SourceLine locate(const Binary& binary, Site site);

}  // namespace scoria::spirv
