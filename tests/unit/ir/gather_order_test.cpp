// pipeline_loops and advance_addresses, against the same programs run lane by lane with no pass.

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>

#include "catch.h"
#include "compiler/ir/builder.h"
#include "unit/ir/one_lane.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

constexpr uint32_t kLanes = 16;
constexpr uint32_t kTableWords = 64;

struct Data {
  uint32_t count = 0;
  std::array<const uint32_t*, 8> pointers{};  // null from `count` on
  std::array<uint32_t, kTableWords> table{};
  std::array<uint32_t, kLanes> results{};
};

struct Gathers {
  Builder builder{kLanes};
  Memory constants = Memory::constant(builder.arguments());
  U32 count = builder.load<U32>(constants, offsetof(Data, count));
  Var<U32> sum{builder, 0};
  Function code;

  // Its square roots mark where the address is computed.
  U32 gather(const U32& seed) {
    const F32 slow = sqrt(sqrt(I32((seed + builder.lane_index() * 977) & 0xFFFF).to<F32>()));
    const U32 word = U32(round_to_int(slow * 1000)) % kTableWords;
    return builder.load<U32>(constants, word * 4 + offsetof(Data, table));
  }

  // Faults for an index that is not below the count.
  U32 through_pointer(const U32& index) {
    const auto pointer = builder.load<Address>(constants, index * 8 + offsetof(Data, pointers));
    return builder.load<U32>({pointer, kConstant}, 0);
  }

  void add(const U32& value) const { sum.set(sum.get() * 3 + value); }

  void check() {
    builder.store({builder.arguments()}, builder.lane_index() * 4 + offsetof(Data, results), sum.get());
    const Function function = builder.finish();
    const Program program = prepare(function);
    code = program.function;
    for (const uint32_t iterations : {0, 1, 2, 7}) {
      CAPTURE(iterations);
      Data expected{.count = iterations};
      std::iota(expected.table.begin(), expected.table.end(), 100);
      for (uint32_t i = 0; i < iterations; ++i) expected.pointers[i] = &expected.table[i * 5];
      Data actual = expected;
      for (uint32_t lane = 0; lane < kLanes; ++lane) run_one_lane(function, lane, &expected);
      REQUIRE(interpret(program, &actual, iterations % 2 == 0 ? INT64_MAX : 0) == Status::Done);
      CHECK(actual.results == expected.results);
    }
  }

  // An 's' for each square root, a 'G' for each gather, and brackets for loops.
  std::string outline() const {
    std::string text;
    for (const Instruction& instruction : code.code) {
      if (instruction.op == Op::Sqrt) text += 's';
      if (instruction.op == Op::Load && instruction.varying) text += 'G';
      if (instruction.op == Op::Loop) text += '[';
      if (instruction.op == Op::End && code.code[instruction.imm].op == Op::Loop) text += ']';
    }
    return text;
  }
};

TEST_CASE_METHOD(Gathers, "a gather's address is computed before the gather that precedes it") {
  for (uint32_t i = 1; i < 4; ++i) add(gather(count * i));
  check();
  CHECK(outline() == "ssssGssGG");
}

TEST_CASE_METHOD(Gathers, "an address that needs the gather before it stays behind it") {
  add(gather(gather(count)));
  check();
  CHECK(outline() == "ssGssG");
}

TEST_CASE_METHOD(Gathers, "a load that may fault is not moved in front of the test that guards it") {
  builder.block([&](Label done) {
    add(gather(count));
    builder.break_if(count < 2, done);
    add(gather(through_pointer(1)));
  });
  check();
}

TEST_CASE_METHOD(Gathers, "a loop computes addresses an iteration ahead, but not past its end") {
  const Var<U32> seed(builder, builder.lane_index());
  builder.for_range(0, count, [&](const U32& index) {
    seed.set(seed.get() * 5 + through_pointer(index));
    add(gather(seed.get()));
    add(gather(index));
  });
  check();
  CHECK(outline() == "ss[ssGssG]");
}

TEST_CASE_METHOD(Gathers, "a loop whose addresses follow from what it gathers is left alone") {
  builder.for_range(0, count, [&](const U32&) { add(gather(sum.get())); });
  check();
  CHECK(outline() == "[ssG]");
}

TEST_CASE_METHOD(Gathers, "a loop with a second exit makes no load ahead that may fault") {
  builder.when(count != 0, [&] {
    const Var<U32> index(builder, 0);
    builder.loop([&](Label done) {
      builder.break_if(index.get() > count, done);
      add(gather(through_pointer(index.get())));
      index.set(index.get() + 1);
      builder.break_if(index.get() == count, done);
    });
  });
  check();
}

TEST_CASE_METHOD(Gathers, "nested loops that lanes leave at different times gather the same") {
  builder.for_range(0, count, [&](const U32& outer) {
    add(gather(outer));
    builder.for_range(outer, builder.lane_index() % 5, [&](const U32& inner) { add(gather(inner * 31 + outer)); });
  });
  check();
}

}  // namespace
}  // namespace scoria::ir::test
