#pragma once

#include <cstdint>

#include "compiler/ir/program.h"
#include "compiler/spirv/shader.h"

namespace scoria::compute {

// How many lanes the shader's routine should have, given the `program` with Shader::lanes. A small loop mostly waits
// for its own last result, or spends its time on counters and bounds checks. Two subgroups that run as one hide the
// wait and share the rest. Only a shader that cannot tell is run so, and the choice does not depend on the processor.
uint32_t choose_lanes(const spirv::Shader& shader, const ir::Program& program);

}  // namespace scoria::compute
