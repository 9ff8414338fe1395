#include "compiler/jit/target/machine.h"

#include <elf.h>
#include <llvm-c/Target.h>

#include <cstring>

namespace scoria::jit::target {

void initialise() {
  LLVMInitializeX86TargetInfo();
  LLVMInitializeX86Target();
  LLVMInitializeX86TargetMC();
  LLVMInitializeX86AsmPrinter();
}

std::span<const char* const> llvm_options() {
  static constexpr const char* kOptions[] = {
      "-x86-asm-syntax=intel",
      // Bounds checks are selects on purpose: as branches, they would split the blocks that LLVM optimises one by one.
      "-x86-cmov-converter=false",
  };
  return kOptions;
}

// Tuned for the instruction set and not the processor, so that cached code suits every host that has it.
MachineDescription describe_machine(Target target) {
  static constexpr const char* kFeatures[][2] = {
      {"", "+fast-gather"}, {"+avxvnni", "+avxvnni,+fast-gather"}, {"+avx512vnni", "+avx512vnni,+fast-gather"}};
  const uint32_t vnni = !target.byte_dot_products ? 0 : target.isa == Isa::Avx2 ? 1 : 2;
  return {.triple = "x86_64-unknown-linux-gnu",
          .cpu = target.isa == Isa::Avx512 ? "x86-64-v4" : "x86-64-v3",
          .features = kFeatures[vnni][target.mask_registers]};
}

void set_function_attributes(Writer& writer, Target target) {
  if (target.isa != Isa::Avx512) return;
  writer.set_attribute("prefer-vector-width", "512");
  writer.set_attribute("min-legal-vector-width", "512");
}

bool apply_relocation(uint32_t type, std::span<char> place, int64_t distance) {
  const auto displacement = static_cast<int32_t>(distance);
  if ((type != R_X86_64_PC32 && type != R_X86_64_PLT32) || place.size() < sizeof displacement) return false;
  std::memcpy(place.data(), &displacement, sizeof displacement);
  return true;
}

}  // namespace scoria::jit::target
