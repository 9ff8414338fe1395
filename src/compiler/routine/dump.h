#pragma once

#include <string>

#include "base/hash.h"
#include "compiler/ir/program.h"
#include "compiler/jit/machine_code.h"

namespace scoria::routine {

// For SCORIA_DUMP: writes the routine's IR and machine code to that folder, and names the code for `perf`.
void dump_routine(const std::string& name, Hash128 key, const ir::Program& program, const jit::MachineCode& code);

}  // namespace scoria::routine
