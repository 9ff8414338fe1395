#include "compiler/routine/routine.h"

#include <algorithm>
#include <cstring>
#include <exception>
#include <optional>
#include <utility>

#include "base/bits.h"
#include "compiler/interp/interpreter.h"
#include "compiler/ir/printer.h"
#include "compiler/jit/compiler.h"
#include "compiler/routine/compilation.h"
#include "compiler/routine/tier_policy.h"
#include "platform/os/thread.h"

namespace scoria::routine {
namespace {

// How many steps the interpreter takes before the tier is thought over again.
constexpr int64_t kSliceSteps = 20'000;

const os::ThreadWord& thread_steps() {
  static const os::ThreadWord steps;
  return steps;
}

bool is_at_loop(const ir::Program& program, const std::byte* state) {
  uint32_t resume_point = 0;
  std::memcpy(&resume_point, state, sizeof resume_point);
  return resume_point != 0 && program.function[resume_point - 1].op == ir::Op::Loop;
}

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
      : program(std::make_shared<const ir::Program>(std::move(prepared))),
        policy(program->function, settings().timeout_ms) {}

  // Gives machine code to start a call in, if there is some or it is worth waiting for.
  ir::EntryPoint code_for_call() {
    if (must_wait.load(std::memory_order_relaxed)) usual->finish();
    return usual->entry();
  }

  // Likewise to go on in, at a loop, for a call that has taken that many steps.
  ir::EntryPoint code_for_loop(uint64_t call_steps) {
    if (call_steps >= policy.compile_steps) at_loops->finish();
    return at_loops->entry();
  }

  void count(uint64_t steps) {
    const uint64_t total = interpreted_steps.fetch_add(steps, std::memory_order_relaxed) + steps;
    if (total >= policy.compile_steps) usual->start();
    if (total >= policy.wait_steps) must_wait.store(true, std::memory_order_relaxed);
  }

  std::shared_ptr<const ir::Program> program;
  TierPolicy policy;
  std::optional<interp::Interpreter> interpreter;  // unless a cache had machine code
  std::shared_ptr<Compilation> usual;              // both null in the interpreter's own tier
  std::shared_ptr<Compilation> at_loops;
  std::atomic<uint64_t> interpreted_steps = 0;
  std::atomic<bool> must_wait = false;
};

Routine::Routine(ir::Function scalar, Origin origin) : Routine(ir::prepare(std::move(scalar)), std::move(origin)) {}

Routine::Routine(ir::Program program, Origin origin, Tier tier)
    : state_bytes_(program.state.size_bytes), tiers_(std::make_unique<Tiers>(std::move(program))) {
  Tiers& tiers = *tiers_;
  if (tier != Tier::Interp) {
    const Hash128 fingerprint = ir::fingerprint(*tiers.program);
    tiers.usual = std::make_shared<Compilation>(tiers.program, fingerprint, jit::Entries::Suspends, origin);
    tiers.usual->find_cached();
    entry_ = tiers.usual->entry();
    if (is_compiled()) return;
    tiers.at_loops =
        std::make_shared<Compilation>(tiers.program, fingerprint, jit::Entries::SuspendsAndLoops, std::move(origin));
  }
  tiers.interpreter.emplace(*tiers.program);
  if (tier != Tier::Jit) return;
  tiers.must_wait = true;
  tiers.usual->start();
}

Routine::~Routine() = default;

const ir::Program& Routine::program() const { return *tiers_->program; }

uint64_t Routine::run_cost() const { return tiers_->policy.run_steps; }

void Routine::expect_runs(uint64_t subgroups) const { expect_steps(saturating_product(subgroups, run_cost())); }

uint64_t Routine::steps_of_thread() { return thread_steps().get(); }

void Routine::expect_steps(uint64_t steps) const {
  Tiers& tiers = *tiers_;
  if (is_compiled() || !tiers.usual || steps < tiers.policy.wait_steps) return;
  tiers.must_wait.store(true, std::memory_order_relaxed);
  tiers.usual->start();
}

ir::Status Routine::run_before_compiled(const void* arguments, void* context, std::byte* state) const noexcept {
  Tiers& tiers = *tiers_;
  if (!tiers.usual) {
    int64_t unlimited = INT64_MAX;
    return tiers.interpreter->run(arguments, context, state, unlimited);
  }
  if (const ir::EntryPoint entry = tiers.code_for_call()) {
    entry_.store(entry, std::memory_order_release);
    return entry(arguments, context, state);
  }
  for (uint64_t call_steps = 0;;) {
    int64_t fuel = kSliceSteps;
    const ir::Status status = tiers.interpreter->run(arguments, context, state, fuel);
    call_steps += kSliceSteps - fuel;
    thread_steps().set(steps_of_thread() + kSliceSteps - fuel);
    tiers.count(kSliceSteps - fuel);
    if (status != ir::Status::Suspended || !is_at_loop(*tiers.program, state)) return status;
    if (const ir::EntryPoint entry = tiers.code_for_loop(call_steps)) return entry(arguments, context, state);
  }
}

std::string Routine::ir_text() const { return ir::print(program().function); }

// On the compiler's threads, whose stack and floating-point mode are known to suit LLVM.
std::string Routine::assembly_text() const {
  const auto task = std::make_shared<AssemblyTask>(program());
  task->finish();
  return task->text();
}

}  // namespace scoria::routine
