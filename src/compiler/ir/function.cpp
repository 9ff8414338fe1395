#include "compiler/ir/function.h"

#include <algorithm>

#include "base/error.h"

namespace scoria::ir {

Id Function::append(Instruction instruction, std::span<const Id> operands) {
  constexpr Id kMaxInstructions = 8U << 20;
  if (size() >= kMaxInstructions) fail_unsupported("a routine of more than %u operations", kMaxInstructions);
  instruction.first_operand = static_cast<uint32_t>(operand_pool.size());
  instruction.operand_count = static_cast<uint8_t>(operands.size());
  for (const Id operand : operands) operand_pool.push_back(operand);
  code.push_back(instruction);
  return size() - 1;
}

bool Function::contains(Op op) const { return std::ranges::find(code, op, &Instruction::op) != code.end(); }

}  // namespace scoria::ir
