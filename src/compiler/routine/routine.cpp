#include "compiler/routine/routine.h"

#include <algorithm>
#include <cstring>
#include <exception>
#include <optional>
#include <utility>

#include "base/assert.h"
#include "base/bits.h"
#include "compiler/interp/interpreter.h"
#include "compiler/ir/printer.h"
#include "compiler/jit/compiler.h"
#include "compiler/routine/compilation.h"
#include "compiler/routine/quick_tier.h"
#include "compiler/routine/tier_policy.h"
#include "platform/os/thread.h"

namespace scoria::routine {
namespace {

// How many steps the lower tiers take before they check again for better code.
constexpr int64_t kSliceSteps = 20'000;

// Quick code makes many short calls on many threads. So a routine's count of steps grows only by this many at a time,
// when that of the thread passes a multiple, which comes to the same on average.
constexpr uint64_t kCountedSteps = 4096;

const os::ThreadWord& thread_steps() {
  static const os::ThreadWord steps;
  return steps;
}

// A lower tier has run out of fuel. A callee has no barrier, so a suspension inside one means that too.
bool is_at_loop(const ir::Program& program, const std::byte* state) {
  uint32_t resume_point = 0;
  std::memcpy(&resume_point, state, sizeof resume_point);
  if (resume_point == 0) return false;
  const ir::Op op = program.function[resume_point - 1].op;
  return op == ir::Op::Loop || op == ir::Op::Invoke;
}

// Adds to the thread's count, and gives what to add to the routine's.
uint64_t count_for_thread(uint64_t steps) {
  const uint64_t before = thread_steps().get();
  thread_steps().set(before + steps);
  return ((before + steps) / kCountedSteps - before / kCountedSteps) * kCountedSteps;
}

// LLVM's code for one kind of call, and the work that the lower tiers have done in its place.
struct PendingCode {
  // Null unless there is code, or it is worth waiting for.
  ir::EntryPoint entry() {
    if (!compilation) return nullptr;
    if (compilation->entry() == nullptr && must_wait.load(std::memory_order_relaxed)) compilation->finish();
    return compilation->entry();
  }

  // For the steps that have been taken, or are about to be.
  void prepare_for(uint64_t total_steps, const TierPolicy& policy) {
    if (!compilation) return;
    if (total_steps >= policy.wait_steps) must_wait.store(true, std::memory_order_relaxed);
    if (total_steps >= std::min(policy.compile_steps, policy.wait_steps)) compilation->start();
  }

  std::shared_ptr<Compilation> compilation;  // null if SCORIA_TIER rules LLVM out
  std::atomic<uint64_t> steps = 0;
  std::atomic<bool> must_wait = false;
};

class AssemblyTask : public BackgroundTask {
 public:
  explicit AssemblyTask(const ir::Program& program) : program_(program) {}
  const std::string& text() const { return text_; }

 private:
  void run() noexcept override {
    try {
      try {
        text_ = jit::compile({.program = &program_, .target = jit::host_target(), .output = jit::Output::Assembly});
      } catch (const std::exception& error) {
        text_ = error.what();
      }
    } catch (const std::bad_alloc&) {
      text_.clear();
    }
  }

  const ir::Program& program_;
  std::string text_;
};

}  // namespace

struct Routine::Tiers {
  Tiers(ir::Program prepared, Tier tier)
      : program(std::make_shared<const ir::Program>(std::move(prepared))),
        policy(*program, tier, settings().timeout_ms) {}

  void prepare_for(uint64_t total_steps, PendingCode& wanted) {
    if (total_steps >= policy.quick_steps && !wants_quick.load(std::memory_order_relaxed)) {
      wants_quick.store(true, std::memory_order_relaxed);
    }
    wanted.prepare_for(total_steps, policy);
  }

  // Runs in the interpreter or in quick code until the call ends, or LLVM's code takes it over at a loop.
  ir::Status run_unoptimised(PendingCode& wanted, const void* arguments, void* context, std::byte* state) {
    if (!quick) {
      int64_t unlimited = INT64_MAX;
      return interpreter->run(arguments, context, state, unlimited);
    }
    for (uint64_t call_steps = 0;;) {
      const bool is_quick_due = wants_quick.load(std::memory_order_relaxed);
      const jit::QuickCode* const code = is_quick_due ? quick->code() : nullptr;
      int64_t fuel = kSliceSteps;
      const ir::Status status = code != nullptr ? code->run(arguments, context, state, fuel)
                                                : interpreter->run(arguments, context, state, fuel);
      // The policy expects quick code by now. Without any, LLVM is needed that much sooner.
      const uint64_t taken = (kSliceSteps - fuel) * (is_quick_due && code == nullptr ? kQuickStepsPerInterpreted : 1);
      if (const uint64_t counted = count_for_thread(taken); counted != 0) {
        prepare_for(wanted.steps.fetch_add(counted, std::memory_order_relaxed) + counted, wanted);
      }
      if (status != ir::Status::Suspended || !is_at_loop(*program, state)) return status;
      if (!at_loops) continue;
      call_steps += taken;
      if (call_steps >= policy.compile_steps) at_loops->finish();
      if (const ir::EntryPoint entry = at_loops->entry()) return entry(arguments, context, state);
    }
  }

  std::shared_ptr<const ir::Program> program;
  TierPolicy policy;
  std::optional<interp::Interpreter> interpreter;  // unless a cache had all the machine code that is needed
  std::optional<QuickTier> quick;                  // the same, but never with SCORIA_TIER=interp
  std::atomic<bool> wants_quick = false;
  PendingCode usual;
  PendingCode at_yields;
  std::shared_ptr<Compilation> at_loops;  // to take over a long call
};

Routine::Routine(ir::Function scalar, Origin origin) : Routine(ir::prepare(std::move(scalar)), std::move(origin)) {}

Routine::Routine(ir::Program program, Origin origin, Tier tier)
    : state_bytes_(program.state.size_bytes), tiers_(std::make_unique<Tiers>(std::move(program), tier)) {
  Tiers& tiers = *tiers_;
  if (tier != Tier::Interp && tier != Tier::Quick) {
    const Hash128 fingerprint = ir::fingerprint(*tiers.program);
    tiers.usual.compilation = std::make_shared<Compilation>(tiers.program, fingerprint, jit::Entries::Suspends, origin);
    tiers.usual.compilation->find_cached();
    entry_ = tiers.usual.compilation->entry();
    if (tiers.program->yields) {
      tiers.at_yields.compilation =
          std::make_shared<Compilation>(tiers.program, fingerprint, jit::Entries::SuspendsAndYields, origin);
      tiers.at_yields.compilation->find_cached();
    } else if (is_compiled()) {
      return;
    }
    tiers.at_loops = std::make_shared<Compilation>(tiers.program, fingerprint, jit::Entries::SuspendsAndLoops, origin);
  }
  tiers.interpreter.emplace(*tiers.program);
  if (tier == Tier::Interp) return;
  tiers.quick.emplace(*tiers.program, *tiers.interpreter, std::move(origin.name));
  tiers.wants_quick = tiers.policy.quick_steps == 0;
  tiers.at_yields.must_wait = tiers.policy.wait_steps == 0;
  expect_steps(0);
}

Routine::~Routine() = default;

const ir::Program& Routine::program() const { return *tiers_->program; }

uint64_t Routine::run_cost() const { return tiers_->policy.run_steps; }

void Routine::expect_runs(uint64_t subgroups) const { expect_steps(saturating_product(subgroups, run_cost())); }

uint64_t Routine::steps_of_thread() { return thread_steps().get(); }

void Routine::expect_steps(uint64_t steps) const {
  if (!is_compiled()) tiers_->prepare_for(steps, tiers_->usual);
}

ir::Status Routine::run_before_compiled(const void* arguments, void* context, std::byte* state) const noexcept {
  const ir::EntryPoint entry = tiers_->usual.entry();
  if (entry == nullptr) return tiers_->run_unoptimised(tiers_->usual, arguments, context, state);
  entry_.store(entry, std::memory_order_release);
  return entry(arguments, context, state);
}

ir::Status Routine::resume_after_yield(const void* arguments, void* context, std::byte* state) const noexcept {
  SCORIA_ASSERT(program().yields);
  const ir::EntryPoint entry = tiers_->at_yields.entry();
  return entry != nullptr ? entry(arguments, context, state)
                          : tiers_->run_unoptimised(tiers_->at_yields, arguments, context, state);
}

std::string Routine::ir_text() const { return ir::print(program()); }

// It is made on the compiler's threads, whose stack and floating-point mode are known to suit LLVM.
std::string Routine::assembly_text() const {
  const auto task = std::make_shared<AssemblyTask>(program());
  task->finish();
  return task->text();
}

}  // namespace scoria::routine
