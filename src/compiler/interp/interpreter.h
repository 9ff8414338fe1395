#pragma once

#include <cstdint>
#include <memory>

#include "compiler/ir/program.h"

namespace scoria::interp {

struct Script;

// Runs a Program without compiling it. Immutable once made, so any number of threads may run it at once.
class Interpreter {
 public:
  explicit Interpreter(const ir::Program& program);
  ~Interpreter();

  // As ir::EntryPoint. Each step that runs takes 1 from `fuel`. If that is negative when a loop repeats or a call
  // starts, the result is Suspended with the Loop or Invoke as the resume point, for this interpreter or for machine
  // code to go on from.
  ir::Status run(const void* arguments, void* context, std::byte* state, int64_t& fuel) const;

  // For quick code: runs one instruction that is no control flow, on the slots of the state. `function` is the number
  // of a callee, or their count for the routine's own. Operands that are addresses of the call must be in their slots.
  void run_instruction(uint32_t function, ir::Id id, void* context, std::byte* state) const;

 private:
  std::unique_ptr<const Script> script_;
};

}  // namespace scoria::interp
