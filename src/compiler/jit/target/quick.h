// The quick code generator, which goes from IR to machine code in microseconds an instruction, without LLVM.

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "compiler/ir/program.h"

namespace scoria::jit::target {

// The one argument of quick code, which gives an ir::Status.
struct QuickCall {
  // Runs an instruction that has no machine code, with its operands and results in their slots of the state.
  void (*interpret)(const QuickCall* call, ir::Id id);
  const void* interpreter;
  uint32_t function;  // its number, for the interpreter
  const void* arguments;
  void* context;
  std::byte* state;
  int64_t fuel;            // as the interpreter's
  const std::byte* start;  // one of QuickImage::resume_offsets
};

// The code of one function, which must be placed at a multiple of ir::kStateAlignment. It may hold addresses within
// its program, so it is never cached. At an Invoke it gives Suspended, and that resume point is for after the call.
struct QuickImage {
  std::vector<std::byte> bytes;
  uint32_t entry_offset = 0;
  std::vector<uint32_t> resume_offsets;  // by resume point
};

// Without the program's callees. Throws Error for a function that it cannot take.
QuickImage generate_quick_code(const ir::Program& program);

}  // namespace scoria::jit::target
