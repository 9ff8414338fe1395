#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "base/settings.h"
#include "compiler/ir/program.h"

namespace scoria::routine {

class CodeCache;

// Where a routine comes from.
struct Origin {
  std::string name;                           // for the trace and the log, as in "fragment main"
  std::shared_ptr<CodeCache> pipeline_cache;  // may be null; searched for machine code, and given what is compiled
};

// Generated code, ready to call. It starts in the interpreter, and moves to quick code and then to LLVM's as its work
// justifies that, also in the middle of a call. Any number of threads may use it at once.
class Routine {
 public:
  // Never waits for the compiler. Throws Error past the limits on size.
  Routine(ir::Function scalar, Origin origin);
  Routine(ir::Program program, Origin origin, Tier tier = settings().tier);
  ~Routine();
  Routine(const Routine&) = delete;
  Routine& operator=(const Routine&) = delete;

  // As ir::EntryPoint: `state` has state_bytes(), is aligned to ir::kStateAlignment, and its first 32 bits are zero to
  // start afresh. Suspended only ever means that the code reached a Suspend. Never throws.
  ir::Status run(const void* arguments, void* context, std::byte* state) const {
    const ir::EntryPoint entry = entry_.load(std::memory_order_acquire);
    if (entry != nullptr) [[likely]] {
      return entry(arguments, context, state);
    }
    return run_before_compiled(arguments, context, state);
  }

  // Instead of run(), for a state that has given Yielded. Few calls ever do, so this has machine code of its own.
  ir::Status resume_after_yield(const void* arguments, void* context, std::byte* state) const noexcept;

  // Says that the routine's code is about to be run through this many times, so that a big job is compiled first
  // and not interpreted. A rough figure will do. Optional, cheap, and never waits.
  void expect_runs(uint64_t subgroups) const;
  // The same, in steps, for a caller that has measured a sample. That takes loops into account.
  void expect_steps(uint64_t steps) const;
  // The steps that the calling thread has taken below LLVM's tier, in routines that may still be compiled.
  static uint64_t steps_of_thread();
  // A guess at the work of one run through the code, in IR instructions.
  uint64_t run_cost() const;

  uint32_t state_bytes() const { return state_bytes_; }
  bool is_compiled() const { return entry_.load(std::memory_order_relaxed) != nullptr; }
  const ir::Program& program() const;

  std::string ir_text() const;
  // Compiles, and waits for it. Gives the reason instead if there is no compiler.
  std::string assembly_text() const;

 private:
  struct Tiers;

  ir::Status run_before_compiled(const void* arguments, void* context, std::byte* state) const noexcept;

  mutable std::atomic<ir::EntryPoint> entry_ = nullptr;
  uint32_t state_bytes_ = 0;
  std::unique_ptr<Tiers> tiers_;
};

}  // namespace scoria::routine
