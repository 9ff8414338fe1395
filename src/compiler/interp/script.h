#pragma once

#include <vector>

#include "compiler/interp/step.h"

namespace scoria::interp {

// A Program, decoded into the steps that the interpreter runs.
struct Script {
  explicit Script(const ir::Program& program);

  // Arguments, Context or Scratch: an address that depends on the call, and is written into the state at its start.
  struct CallLeaf {
    ir::Op op;
    Place place;
    uint64_t offset;
  };

  struct Function {
    uint32_t frame_offset;
    std::vector<uint32_t> step_at_resume_point;
    std::vector<uint8_t> data;
  };

  uint32_t lanes;
  std::vector<Step> steps;
  std::vector<Function> functions;  // the callees, and then the routine's own
  std::vector<uint64_t> constants;
  std::vector<CallLeaf> call_leaves;
};

}  // namespace scoria::interp
