// What the compiler must know of the processor family to set LLVM up and to link its output. Each family has a folder
// here that defines these functions and those of instructions.h, host.h and quick.h, and meson.build picks one.

#pragma once

#include <cstdint>
#include <span>

#include "compiler/jit/module/writer.h"
#include "compiler/jit/target/target.h"

namespace scoria::jit::target {

// Registers the family with LLVM. Call it once, before the others.
void initialise();

// For LLVM's command line.
std::span<const char* const> llvm_options();

// What LLVMCreateTargetMachine takes.
struct MachineDescription {
  const char* triple;
  const char* cpu;
  const char* features;
};
MachineDescription describe_machine(Target target);

void set_function_attributes(Writer& writer, Target target);

// Patches the instruction at `place` for an ELF relocation whose symbol, addend included, lies `distance` bytes further
// on. Gives false for a type that position-independent code should not have.
bool apply_relocation(uint32_t type, std::span<char> place, int64_t distance);

}  // namespace scoria::jit::target
