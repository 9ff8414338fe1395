#include "compute/code_traits.h"

namespace scoria::compute {
namespace {

using ir::Op;

bool is_scattered(const ir::Instruction& instruction) {
  return ir::is_access(instruction.op) && instruction.varying && instruction.access().run == 1;
}

uint32_t cost_of(const ir::Instruction& instruction) {
  const Op op = instruction.op;
  if (ir::is_leaf(op) || op == Op::Result || ir::class_of(op) == ir::OpClass::Variable) return 0;
  if (!instruction.varying) return 1;
  if (op == Op::Atomic || is_scattered(instruction) || ir::has(op, ir::kVerySlow)) return 40;
  if (ir::is_access(op)) return 6 * instruction.access().count;
  return ir::has(op, ir::kSlow) ? 16 : 1;
}

}  // namespace

CodeTraits::CodeTraits(const ir::Program& program) {
  for (const ir::Instruction& instruction : program.function.code) {
    cost += cost_of(instruction);
    // Only a shader's polls name their loop.
    if ((instruction.op == Op::Poll && instruction.imm != 0) || instruction.op == Op::Invoke) has_loops = true;
    // What is reported or printed must not depend on where tasks begin.
    if (instruction.op == Op::Stop || instruction.op == Op::Call) streams = false;
    // As in a transposition, where the next band needs the same cache lines. Sampling is not checked.
    if (is_scattered(instruction) && instruction.access().has(ir::kChecked)) streams = false;
  }
  // As in a matrix product, where all bands walk down the same columns.
  if (has_loops) streams = false;
}

}  // namespace scoria::compute
