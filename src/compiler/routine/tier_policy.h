#pragma once

#include <cstdint>

#include "base/settings.h"
#include "compiler/ir/program.h"

namespace scoria::routine {

// This many steps of quick code count as one of the interpreter. They take less time than that, but a shader that
// covers the screen should get LLVM's code in its first frame, and not make a later one wait.
inline constexpr uint64_t kQuickStepsPerInterpreted = 4;

// When a routine should move up a tier. All figures are steps, which are IR instructions that have run.
struct TierPolicy {
  // `timeout_ms` is the watchdog's, or 0.
  TierPolicy(const ir::Program& program, Tier tier, uint64_t timeout_ms);

  // A guess at one pass through the routine.
  uint64_t run_steps;
  // After this many, or with this many about to come, make quick code.
  uint64_t quick_steps;
  // After this many, have LLVM compile in the background.
  uint64_t compile_steps;
  // After this many, or with this many about to come, wait for LLVM.
  uint64_t wait_steps;
};

}  // namespace scoria::routine
