// The interface between the driver and the compiler module.

#pragma once

#include <cstdint>
#include <string>

#include "compiler/ir/program.h"
#include "compiler/jit/target/target.h"

namespace scoria::jit {

// Where machine code can be entered, besides at its start. Each entry costs speed, so the usual code has only those at
// Suspends. Any code can leave at a Yield.
enum class Entries : uint8_t { Suspends, SuspendsAndLoops, SuspendsAndYields };

enum class Output : uint8_t { MachineCode, Assembly, LlvmIr };

// Catches a module that was built from other headers than the driver.
inline constexpr uint32_t kInterfaceVersion = (ir::kOpCount << 16) | sizeof(ir::Program);

struct Request {
  uint32_t interface_version = kInterfaceVersion;
  const ir::Program* program = nullptr;
  Target target;
  Entries entries = Entries::Suspends;
  Output output = Output::MachineCode;
};

// The module's only export. Machine code is position-independent, refers to nothing outside itself and starts with
// its ir::EntryPoint. On failure `output` is the reason. Thread-safe.
using CompileFunction = bool (*)(const Request& request, std::string& output) noexcept;
inline constexpr const char* kCompileFunctionName = "scoria_jit_compile";

}  // namespace scoria::jit
