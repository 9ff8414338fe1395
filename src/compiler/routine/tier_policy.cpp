#include "compiler/routine/tier_policy.h"

#include <algorithm>

namespace scoria::routine {
namespace {

// Making code takes as long as the interpreter takes over `base` steps, plus so many for each instruction.
struct Cost {
  uint64_t base;
  uint64_t per_instruction;

  uint64_t of(const ir::Program& program) const { return base + per_instruction * program.instruction_count(); }
};
constexpr Cost kQuickCost = {10'000, 100};
constexpr Cost kLlvmCost = {1'000'000, 10'000};

// The most steps to interpret for each millisecond of the timeout, so that a lower tier's slowness cannot trip it.
constexpr uint64_t kStepsPerTimeoutMs = 10'000;

// With SCORIA_TIER=jit, a larger routine would keep its first call waiting for some tenths of a second.
constexpr uint64_t kMaxInstructionsToWaitFor = 4096;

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
  callee_steps.reserve(program.callees.size());
  for (const ir::Program& callee : program.callees)
    callee_steps.push_back(guess_run_steps(callee.function, callee_steps));
  return guess_run_steps(program.function, callee_steps);
}

}  // namespace

// Code is made once running without it has cost as much as making it would. The total is then at most about twice that
// of the better choice, however much work is to come.
TierPolicy::TierPolicy(const ir::Program& program, Tier tier, uint64_t timeout_ms)
    : run_steps(guess_run_steps(program)),
      quick_steps(tier == Tier::Auto ? kQuickCost.of(program) : 0),
      compile_steps(kLlvmCost.of(program) * (tier == Tier::Auto ? kQuickStepsPerInterpreted : 1)),
      wait_steps(2 * compile_steps) {
  if (timeout_ms != 0) {
    quick_steps = std::min(quick_steps, timeout_ms * kStepsPerTimeoutMs);
    wait_steps = std::min(wait_steps, timeout_ms * kStepsPerTimeoutMs * kQuickStepsPerInterpreted);
    compile_steps = std::min(compile_steps, wait_steps);
  }
  if (tier == Tier::Llvm || (tier == Tier::Jit && program.instruction_count() <= kMaxInstructionsToWaitFor)) {
    wait_steps = 0;
  }
}

}  // namespace scoria::routine
