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

 private:
  std::unique_ptr<const Script> script_;
};

}  // namespace scoria::interp
