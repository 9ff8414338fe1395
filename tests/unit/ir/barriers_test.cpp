#include "catch.h"
#include "compiler/ir/builder.h"
#include "compiler/ir/printer.h"
#include "unit/ir/random_program.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

constexpr Subgroups kSubgroups{.count = 4, .index_offset_bytes = 4};

struct Workgroup {
  Builder builder{16};
  Memory shared = Memory::checked(builder.arguments() + 64, 1024, kExclusive);
  U32 unknown = builder.load<U32>(Memory::constant(builder.arguments()), 0);
  U32 subgroup = builder.load<U32>(Memory::constant(builder.arguments()), kSubgroups.index_offset_bytes);
  U32 id = subgroup * 16 + builder.lane_index();

  void exchange() {
    builder.store(shared, id * 4, id);
    builder.suspend();
    builder.store(shared, 256 + id * 4, builder.load<U32>(shared, (id ^ 16) * 4));
    builder.suspend();
  }
  Function finish() { return lower(optimize(builder.finish()), kSubgroups).function; }
};

TEST_CASE_METHOD(Workgroup, "a loop with two barriers and a sum of its own takes two loops over the subgroups") {
  const Var<U32> sum(builder, 0);
  builder.for_range(0, unknown, [&](const U32& round) {
    builder.store(shared, id * 4, round);
    builder.suspend();
    sum.set(sum.get() + builder.load<U32>(shared, (id ^ 16) * 4));
    builder.suspend();
  });
  builder.store(shared, id * 4, sum.get());
  const Function code = finish();
  CHECK_FALSE(code.contains(Op::Suspend));
  // With the shader's own, and one each to clear the sum, to take it out of the loop and to store it.
  CHECK(std::ranges::count(code.code, Op::Loop, &Instruction::op) == 2 + 4);
}

TEST_CASE_METHOD(Workgroup, "barriers are resolved in a loop whose bound is in shared memory") {
  exchange();
  builder.for_range(0, builder.load<U32>(shared, 8), [&](const U32&) { exchange(); });
  CHECK_FALSE(finish().contains(Op::Suspend));
}

TEST_CASE_METHOD(Workgroup, "barriers are resolved if some invocations return after the last one") {
  builder.block([&](Label exit) {
    builder.break_if(unknown == 3, exit);
    exchange();
    builder.break_if(id >= unknown, exit);
    builder.store(shared, id * 4, unknown);
  });
  CHECK_FALSE(finish().contains(Op::Suspend));
}

TEST_CASE_METHOD(Workgroup, "barriers stay if a subgroup may return before one") {
  builder.block([&](Label exit) {
    builder.break_if(subgroup == unknown, exit);
    exchange();
  });
  CHECK(finish().contains(Op::Suspend));
}

TEST_CASE_METHOD(Workgroup, "each subgroup keeps its own scratch area across a barrier") {
  const Memory own{builder.scratch(64)};
  builder.store(own, builder.lane_index() * 4, id);
  builder.suspend();
  builder.store(shared, id * 4, builder.load<U32>(own, builder.lane_index() * 4));
  std::vector<uint32_t> memory(16 + 256);
  REQUIRE(interpret(lower(optimize(builder.finish()), kSubgroups), memory.data()) == Status::Done);
  for (uint32_t index = 0; index < 64; ++index) CHECK(memory[16 + index] == index);
}

// Gives how many of the programs had barriers, and lost them.
uint32_t check_seeds(uint32_t first, uint32_t count) {
  uint32_t resolved = 0;
  for (uint32_t seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    const RandomProgram random = make_random_program(seed, 2 + seed % 2);
    const Function optimized = optimize(random.function);
    const Program program = lower(optimized, random.subgroups);
    if (!program.runs_all_subgroups) continue;
    ++resolved;
    std::vector<uint32_t> memory = random.memory;
    REQUIRE(interpret(program, memory.data(), seed % 5 == 0 ? 0 : INT64_MAX) == Status::Done);
    if (memory != expected_memory(random)) FAIL(print(optimized) << print(program.function));
  }
  return resolved;
}

TEST_CASE("random workgroups give the same bits in loops over subgroups as lane by lane") {
  CHECK(check_seeds(0, 400) > 100);
}

TEST_CASE("many more random workgroups", "[.]") { CHECK(check_seeds(400, 10000) > 2500); }

}  // namespace
}  // namespace scoria::ir::test
