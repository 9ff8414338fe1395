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
#include "compiler/routine/tier_policy.h"
#include "platform/os/thread.h"

namespace scoria::routine {
namespace {

// How many steps the interpreter takes before it checks again for machine code.
constexpr int64_t kSliceSteps = 20'000;

const os::ThreadWord& thread_steps() {
  static const os::ThreadWord steps;
  return steps;
}

// The interpreter has run out of fuel. A callee has no barrier, so a suspension inside one means that too.
bool is_at_loop(const ir::Program& program, const std::byte* state) {
  uint32_t resume_point = 0;
  std::memcpy(&resume_point, state, sizeof resume_point);
  if (resume_point == 0) return false;
  const ir::Op op = program.function[resume_point - 1].op;
  return op == ir::Op::Loop || op == ir::Op::Invoke;
}

// Machine code for one kind of call, and the work that the interpreter has done in its place.
struct PendingCode {
  // Null unless there is code, or it is worth waiting for.
  ir::EntryPoint entry() {
    if (!compilation) return nullptr;
    if (compilation->entry() == nullptr && must_wait.load(std::memory_order_relaxed)) compilation->finish();
    return compilation->entry();
  }

  void count(uint64_t steps, const TierPolicy& policy) {
    const uint64_t total = interpreted_steps.fetch_add(steps, std::memory_order_relaxed) + steps;
    if (total >= policy.compile_steps) compilation->start();
    if (total >= policy.wait_steps) must_wait.store(true, std::memory_order_relaxed);
  }

  std::shared_ptr<Compilation> compilation;  // null with SCORIA_TIER=interp
  std::atomic<uint64_t> interpreted_steps = 0;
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
  explicit Tiers(ir::Program prepared)
      : program(std::make_shared<const ir::Program>(std::move(prepared))), policy(*program, settings().timeout_ms) {}

  // Interprets until the call ends, or machine code takes it over at a loop.
  ir::Status interpret(PendingCode& wanted, const void* arguments, void* context, std::byte* state) {
    if (!wanted.compilation) {
      int64_t unlimited = INT64_MAX;
      return interpreter->run(arguments, context, state, unlimited);
    }
    for (uint64_t call_steps = 0;;) {
      int64_t fuel = kSliceSteps;
      const ir::Status status = interpreter->run(arguments, context, state, fuel);
      call_steps += kSliceSteps - fuel;
      thread_steps().set(steps_of_thread() + kSliceSteps - fuel);
      wanted.count(kSliceSteps - fuel, policy);
      if (status != ir::Status::Suspended || !is_at_loop(*program, state)) return status;
      if (call_steps >= policy.compile_steps) at_loops->finish();
      if (const ir::EntryPoint entry = at_loops->entry()) return entry(arguments, context, state);
    }
  }

  std::shared_ptr<const ir::Program> program;
  TierPolicy policy;
  std::optional<interp::Interpreter> interpreter;  // unless a cache had all the machine code that is needed
  PendingCode usual;
  PendingCode at_yields;
  std::shared_ptr<Compilation> at_loops;  // to take over a long call
};

Routine::Routine(ir::Function scalar, Origin origin) : Routine(ir::prepare(std::move(scalar)), std::move(origin)) {}

Routine::Routine(ir::Program program, Origin origin, Tier tier)
    : state_bytes_(program.state.size_bytes), tiers_(std::make_unique<Tiers>(std::move(program))) {
  Tiers& tiers = *tiers_;
  if (tier != Tier::Interp) {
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
    tiers.at_loops =
        std::make_shared<Compilation>(tiers.program, fingerprint, jit::Entries::SuspendsAndLoops, std::move(origin));
  }
  tiers.interpreter.emplace(*tiers.program);
  if (tier != Tier::Jit) return;
  tiers.usual.must_wait = true;
  tiers.at_yields.must_wait = true;
  if (!is_compiled()) tiers.usual.compilation->start();
}

Routine::~Routine() = default;

const ir::Program& Routine::program() const { return *tiers_->program; }

uint64_t Routine::run_cost() const { return tiers_->policy.run_steps; }

void Routine::expect_runs(uint64_t subgroups) const { expect_steps(saturating_product(subgroups, run_cost())); }

uint64_t Routine::steps_of_thread() { return thread_steps().get(); }

void Routine::expect_steps(uint64_t steps) const {
  Tiers& tiers = *tiers_;
  if (is_compiled() || !tiers.usual.compilation || steps < tiers.policy.wait_steps) return;
  tiers.usual.must_wait.store(true, std::memory_order_relaxed);
  tiers.usual.compilation->start();
}

ir::Status Routine::run_before_compiled(const void* arguments, void* context, std::byte* state) const noexcept {
  const ir::EntryPoint entry = tiers_->usual.entry();
  if (entry == nullptr) return tiers_->interpret(tiers_->usual, arguments, context, state);
  entry_.store(entry, std::memory_order_release);
  return entry(arguments, context, state);
}

ir::Status Routine::resume_after_yield(const void* arguments, void* context, std::byte* state) const noexcept {
  SCORIA_ASSERT(program().yields);
  const ir::EntryPoint entry = tiers_->at_yields.entry();
  return entry != nullptr ? entry(arguments, context, state)
                          : tiers_->interpret(tiers_->at_yields, arguments, context, state);
}

std::string Routine::ir_text() const { return ir::print(program()); }

// It is made on the compiler's threads, whose stack and floating-point mode are known to suit LLVM.
std::string Routine::assembly_text() const {
  const auto task = std::make_shared<AssemblyTask>(program());
  task->finish();
  return task->text();
}

}  // namespace scoria::routine
