#include "compiler/routine/tier_policy.h"

#include <algorithm>

namespace scoria::routine {
namespace {

// A compile takes as long as this many steps, plus so many for each instruction.
constexpr uint64_t kCompileBaseSteps = 1'000'000;
constexpr uint64_t kCompileStepsPerInstruction = 10'000;

// The most steps to interpret for each millisecond of the timeout, so that the interpreter's slowness cannot trip it.
constexpr uint64_t kStepsPerTimeoutMs = 10'000;

// Routines loop over their subgroups, so only the loops inside the outermost are taken to repeat.
uint64_t guess_run_steps(const ir::Function& function, std::span<const uint64_t> callee_steps) {
  constexpr uint64_t kMaxSteps = uint64_t{1} << 32;
  constexpr uint32_t kTripsLog2 = 2;
  constexpr uint32_t kDeepest = 4;
  uint64_t steps = 0;
  uint32_t depth = 0;
  for (const ir::Instruction& instruction : function.code) {
    if (instruction.op == ir::Op::Loop) ++depth;
    if (instruction.op == ir::Op::End && function[instruction.imm].op == ir::Op::Loop) --depth;
    const uint64_t own = instruction.op == ir::Op::Invoke ? callee_steps[instruction.imm] : 1;
    if (!ir::is_leaf(instruction.op)) steps += own << (kTripsLog2 * (std::clamp(depth, 1U, kDeepest) - 1));
  }
  return std::clamp<uint64_t>(steps, 1, kMaxSteps);
}

uint64_t guess_run_steps(const ir::Program& program) {
  std::vector<uint64_t> callee_steps;
  for (const ir::Program& callee : program.callees)
    callee_steps.push_back(guess_run_steps(callee.function, callee_steps));
  return guess_run_steps(program.function, callee_steps);
}

}  // namespace

// Compiling starts once interpreting has cost as much as a compile would. The total is then at most twice that of the
// better choice, however much work is to come.
TierPolicy::TierPolicy(const ir::Program& program, uint64_t timeout_ms)
    : run_steps(guess_run_steps(program)),
      compile_steps(kCompileBaseSteps + kCompileStepsPerInstruction * program.instruction_count()),
      wait_steps(2 * compile_steps) {
  if (timeout_ms == 0) return;
  wait_steps = std::min(wait_steps, timeout_ms * kStepsPerTimeoutMs);
  compile_steps = std::min(compile_steps, wait_steps);
}

}  // namespace scoria::routine
