#pragma once

#include <llvm-c/TargetMachine.h>
#include <llvm-c/Types.h>

#include <string>

#include "compiler/jit/module/effort.h"

namespace scoria::jit {

// Optimises the module and gives its object file or assembly text.
std::string run_passes(LLVMTargetMachineRef machine, LLVMModuleRef module, Effort effort,
                       LLVMCodeGenFileType file_type);

// Makes LLVM's failed allocations throw std::bad_alloc; they would end the process.
void throw_when_out_of_memory();

}  // namespace scoria::jit
