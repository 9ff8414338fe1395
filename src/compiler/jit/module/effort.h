#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "compiler/ir/program.h"

namespace scoria::jit {

// How hard LLVM works on a routine. The results are the same bits either way.
enum class Effort : uint8_t {
  Full,
  // No strength reduction in loops, whose time grows with the square of their number.
  ManyLoops,
  // No loop passes, and the simplest register allocator: slower code, made much sooner.
  Minimal,
};

// The time of LLVM's code motion grows with the square of a routine's size, and that of its usual register allocator
// faster still with the depth of loops. Valid shaders far beyond any real one would take it many minutes.
// Throws for a routine that even minimal effort would take minutes over, which then stays in a lower tier.
inline Effort choose_effort(const ir::Function& function) {
  constexpr uint32_t kMaxInstructions = 200'000;
  constexpr uint32_t kMaxLoopDepth = 64;
  constexpr int64_t kMaxLoopsToReduce = 128;
  constexpr int64_t kMaxBranches = 16'384;
  if (std::ranges::count(function.code, ir::Op::If, &ir::Instruction::op) > kMaxBranches) {
    throw std::runtime_error("it has more than 16384 branches");
  }
  if (function.size() > kMaxInstructions) return Effort::Minimal;
  uint32_t depth = 0;
  for (const ir::Instruction& instruction : function.code) {
    if (instruction.op == ir::Op::Loop && ++depth > kMaxLoopDepth) return Effort::Minimal;
    if (instruction.op == ir::Op::End && function.code[instruction.imm].op == ir::Op::Loop) --depth;
  }
  const int64_t loops = std::ranges::count(function.code, ir::Op::Loop, &ir::Instruction::op);
  return loops > kMaxLoopsToReduce ? Effort::ManyLoops : Effort::Full;
}

inline Effort choose_effort(const ir::Program& routine) {
  Effort effort = choose_effort(routine.function);
  for (const ir::Program& callee : routine.callees) effort = std::max(effort, choose_effort(callee.function));
  return effort;
}

}  // namespace scoria::jit
