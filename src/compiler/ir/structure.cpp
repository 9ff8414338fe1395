#include "compiler/ir/structure.h"

#include "base/error.h"
#include "compiler/ir/traits.h"

namespace scoria::ir {

Structure::Structure(const Function& function) : links_(function.size()) {
  Id open = kNoId;
  for (Id id = 0; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    links_[id].parent = open;
    if (opens_construct(instruction.op)) open = id;
    if (!names_construct(instruction.op)) continue;

    const uint64_t named = instruction.imm;
    const bool is_open = named < id && opens_construct(function.code[named].op) && links_[named].end == kNoId;
    if (!is_open || (instruction.op != Op::Break && named != open)) {
      fail_invalid("control flow leaves a construct that it is not in");
    }
    if (instruction.op == Op::Break) continue;
    Links& construct = links_[open];
    if (instruction.op == Op::Else && (function[open].op != Op::If || construct.middle != kNoId)) {
      fail_invalid("an else has no if");
    }
    if (construct.middle == kNoId) construct.middle = id;
    if (instruction.op == Op::End) {
      construct.end = id;
      open = construct.parent;
    }
  }
  if (open != kNoId) fail_invalid("a construct is left open");
}

}  // namespace scoria::ir
