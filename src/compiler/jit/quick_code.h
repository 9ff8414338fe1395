#pragma once

#include <cstdint>
#include <vector>

#include "compiler/interp/interpreter.h"
#include "compiler/jit/machine_code.h"
#include "compiler/jit/target/quick.h"

namespace scoria::jit {

// The tier between the interpreter and LLVM: machine code that is made at once, and is not optimised. It leaves rare
// operations and rare cases to the interpreter. Any number of threads may run it.
class QuickCode {
 public:
  // Both must outlive it. Throws Error if the program is too large or the system lets no machine code run.
  QuickCode(const ir::Program& program, const interp::Interpreter& interpreter);

  // As interp::Interpreter::run, with the same resume points. Steps are counted roughly.
  ir::Status run(const void* arguments, void* context, std::byte* state, int64_t& fuel) const;

  const MachineCode& code() const { return code_; }

 private:
  struct Function {
    const ir::Program* program;
    size_t offset;  // in the code
    uint32_t entry_offset;
    std::vector<uint32_t> resume_offsets;
  };

  // Fills functions_.
  std::vector<std::byte> generate(const ir::Program& program);

  const interp::Interpreter& interpreter_;
  std::vector<Function> functions_;  // the callees, and then the routine's own
  MachineCode code_;
};

}  // namespace scoria::jit
