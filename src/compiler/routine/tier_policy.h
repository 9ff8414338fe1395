#pragma once

#include <cstdint>

#include "compiler/ir/program.h"

namespace scoria::routine {

// When a routine should leave the interpreter. All figures are in its steps.
struct TierPolicy {
  // `timeout_ms` is the watchdog's, or 0.
  TierPolicy(const ir::Program& program, uint64_t timeout_ms);

  // A guess at one pass through the routine.
  uint64_t run_steps;
  // After this many, compile in the background.
  uint64_t compile_steps;
  // After this many, or with this many about to come, stop interpreting and wait for the compiler.
  uint64_t wait_steps;
};

}  // namespace scoria::routine
