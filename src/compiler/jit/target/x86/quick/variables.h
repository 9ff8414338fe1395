#pragma once

#include <vector>

#include "compiler/ir/structure.h"
#include "compiler/jit/target/x86/quick/values.h"

namespace scoria::jit::quick {

// A program's variables. Arrays live in the state, and the others in virtual registers that are set many times.
class Variables {
 public:
  Variables(Values& values, const ir::Structure& structure);

  // For a Get or a Set. Gives false if the interpreter must do it.
  bool select(ir::Id id);

 private:
  void find_last_reads(const ir::Structure& structure);
  bool select_element(ir::Id id);

  Values& values_;
  std::vector<Parts> parts_;
  std::vector<bool> is_last_read_;  // by Id: a Get after which the variable is set before it is read again
};

}  // namespace scoria::jit::quick
