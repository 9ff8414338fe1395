#pragma once

#include <cstdint>
#include <vector>

#include "ir/program.h"

namespace scoria::interp {

struct Step;

// Runs a Program without compiling it. Immutable once made, so any number of threads may run it at once.
class Interpreter {
 public:
  explicit Interpreter(const ir::Program& program);
  ~Interpreter();

  // As ir::EntryPoint. Each step run is taken from `fuel`. If that is negative when a loop goes round, the result is
  // Suspended with the Loop as the resume point, for this interpreter or for machine code to go on from.
  ir::Status run(const void* arguments, void* context, std::byte* state, int64_t& fuel) const;

 private:
  std::vector<Step> steps_;
  std::vector<uint32_t> step_of_instruction_;
  std::vector<std::byte> constants_;
};

}  // namespace scoria::interp
