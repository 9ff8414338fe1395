#include <optional>
#include <sstream>

#include "unit/ir/random_program.h"

#include "catch.h"
#include "compiler/ir/printer.h"
#include "unit/jit/compiled.h"

namespace scoria::jit::test {
namespace {

using ir::Status;
using ir::test::RandomProgram;

// The interpreter, with no fuel, suspends each time a loop goes round. Machine code takes over at the n-th suspension,
// and hands on to the usual code at each Suspend.
Status run_changing_tier(const Compiled& at_loops, const Compiled& usual, void* memory, uint32_t interpreted_calls) {
  const interp::Interpreter interpreter(usual.program());
  const ir::test::State state(usual.program());
  std::array<uint64_t, 8> context{};
  Status status = Status::Suspended;
  for (uint32_t call = 0; status == Status::Suspended; ++call) {
    int64_t fuel = 0;
    status = call < interpreted_calls
                 ? interpreter.run(memory, context.data(), state.get(), fuel)
                 : (call == interpreted_calls ? at_loops : usual).call(memory, context.data(), state.get());
  }
  return status;
}

void check_memory(const std::vector<uint32_t>& memory, const std::vector<uint32_t>& expected,
                  const ir::Program& program) {
  std::ostringstream differences;
  for (size_t i = 0; i < memory.size(); ++i) {
    if (memory[i] != expected[i])
      differences << "byte " << 4 * i << ": " << memory[i] << ", not " << expected[i] << '\n';
  }
  if (memory != expected) FAIL(differences.str() << ir::print(program.function));
}

void check_seed(uint32_t seed, Target target, bool change_tier) {
  CAPTURE(seed, target.mask_registers);
  const RandomProgram random = ir::test::make_random_program(seed);
  const std::vector<uint32_t> expected = ir::test::expected_memory(random);
  const Compiled usual(ir::prepare(random.function), target);
  std::vector<uint32_t> memory = random.memory;
  REQUIRE(usual.run(memory.data()) == Status::Done);
  check_memory(memory, expected, usual.program());
  if (!change_tier) return;

  const Compiled at_loops(usual.program(), target, Entries::SuspendsAndLoops);
  for (uint32_t interpreted_calls = 0; interpreted_calls < 16; ++interpreted_calls) {
    CAPTURE(interpreted_calls);
    memory = random.memory;
    REQUIRE(run_changing_tier(at_loops, usual, memory.data(), interpreted_calls) == Status::Done);
    check_memory(memory, expected, usual.program());
  }
}

void check_seeds(uint32_t first, uint32_t count) {
  const std::vector<Target> targets = runnable_targets();
  // A seed's remainder by 3 picks its lane count.
  for (uint32_t seed = first; seed < first + count; ++seed) {
    check_seed(seed, targets[seed / 3 % targets.size()], seed % 5 < 2);
  }
}

TEST_CASE("random programs give the same bits compiled as lane by lane, wherever the tier changes") {
  check_seeds(0, 72);
}

// With no fuel, quick code and the interpreter both suspend at each loop and call. They take turns by the bits of
// `turns`.
void check_quick_seed(uint32_t seed, bool llvm_takes_over) {
  CAPTURE(seed);
  const RandomProgram random = ir::test::make_random_program(seed);
  const std::vector<uint32_t> expected = ir::test::expected_memory(random);
  const Compiled quick(ir::prepare(random.function), kQuick);
  const interp::Interpreter interpreter(quick.program());
  std::optional<Compiled> at_loops;
  if (llvm_takes_over) at_loops.emplace(quick.program(), host_target(), Entries::SuspendsAndLoops);

  std::vector<uint32_t> memory = random.memory;
  REQUIRE(quick.run(memory.data()) == Status::Done);
  check_memory(memory, expected, quick.program());
  for (const uint32_t turns : {0xFFFFFFFFU, 0x55555555U, 0xAAAAAAAAU, 0x6DB6DB6DU}) {
    CAPTURE(turns);
    memory = random.memory;
    const ir::test::State state(quick.program());
    std::array<uint64_t, 8> context{};
    Status status = Status::Suspended;
    for (uint32_t call = 0; status == Status::Suspended; ++call) {
      int64_t fuel = 0;
      if ((turns >> call % 32 & 1) != 0) {
        status = quick.call(memory.data(), context.data(), state.get(), fuel);
      } else {
        status = at_loops ? at_loops->call(memory.data(), context.data(), state.get())
                          : interpreter.run(memory.data(), context.data(), state.get(), fuel);
      }
    }
    REQUIRE(status == Status::Done);
    check_memory(memory, expected, quick.program());
  }
}

TEST_CASE("random programs give the same bits in quick code, whichever tier comes before or after") {
  for (uint32_t seed = 0; seed < 300; ++seed) check_quick_seed(seed, seed < 9);
}

TEST_CASE("many more random programs, in quick code", "[.]") {
  for (uint32_t seed = 0; seed < 5000; ++seed) check_quick_seed(Catch::rngSeed() + 300 + seed, false);
}

// The usual code only leaves at a Yield. The other tiers and the code made for it then take turns to go on.
TEST_CASE("random programs give the same bits when they yield") {
  const std::vector<Target> targets = runnable_targets();
  uint32_t tested = 0;
  for (uint32_t seed = 0; tested < 12; ++seed) {
    CAPTURE(seed);
    const RandomProgram random = ir::test::make_random_program(seed);
    ir::Program program = ir::prepare(random.function);
    bool has_yield = false;
    for (ir::Instruction& instruction : program.function.code) {
      if (instruction.op != ir::Op::Suspend) continue;
      instruction.op = ir::Op::Yield;
      has_yield = true;
    }
    if (!has_yield) continue;
    ++tested;
    const Target target = targets[seed / 3 % targets.size()];
    const Compiled usual(program, target);
    const Compiled at_yields(program, target, Entries::SuspendsAndYields);
    const interp::Interpreter interpreter(program);
    const Compiled quick(program, kQuick);
    for (const uint32_t first_turn : {0, 1, 2}) {
      const ir::test::State state(program);
      std::array<uint64_t, 8> context{};
      std::vector<uint32_t> memory = random.memory;
      int64_t fuel = INT64_MAX;
      Status status = usual.call(memory.data(), context.data(), state.get());
      for (uint32_t turn = first_turn; status == Status::Yielded; ++turn) {
        status = turn % 3 == 0 ? interpreter.run(memory.data(), context.data(), state.get(), fuel)
                               : (turn % 3 == 1 ? at_yields : quick).call(memory.data(), context.data(), state.get());
      }
      REQUIRE(status == Status::Done);
      check_memory(memory, ir::test::expected_memory(random), program);
    }
  }
}

TEST_CASE("many more random programs, compiled", "[.]") { check_seeds(Catch::rngSeed() + 72, 400); }

}  // namespace
}  // namespace scoria::jit::test
