#include <array>
#include <utility>

#include "catch.h"
#include "compiler/ir/builder.h"
#include "runtime/shader_info.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

using runtime::RunCount;

constexpr uint32_t kLanes = 16;

struct Counted {
  struct Arguments {
    uint32_t unknown = 0;
    uint32_t subgroup = 0;
    std::array<RunCount, 5> counts;
  } arguments;
  Builder builder{kLanes};
  U32 unknown = builder.load<U32>(Memory::constant(builder.arguments()), 0);
  U32 lane = builder.lane_index();

  void count(uint32_t run) {
    builder.count(builder.arguments(), offsetof(Arguments, counts) + run * sizeof(RunCount), true);
  }
  Status run(const Subgroups& subgroups = {}) {
    return interpret(lower(optimize(builder.finish()), subgroups), &arguments);
  }

  // Invocations and subgroups.
  std::pair<uint64_t, uint64_t> total(uint32_t run) const {
    const RunCount& sums = arguments.counts.at(run);
    return {sums.invocations + sums.full_subgroups * kLanes, sums.subgroups + sums.full_subgroups};
  }
};

using Total = std::pair<uint64_t, uint64_t>;

TEST_CASE_METHOD(Counted,
                 "counts are exact in a loop that lanes leave one by one, and in branches that become selects") {
  builder.for_range(0, lane + unknown, [&](const U32& round) {
    count(0);
    builder.when(round >= 13, [&] { count(1); }, [&] { builder.when(lane == 2, [&] { count(2); }); });
    count(3);
    builder.poll();
  });
  REQUIRE(run() == Status::Done);
  CHECK(total(0) == Total{15 * 16 / 2, 15});
  CHECK(total(1) == Total{2 + 1, 2});
  CHECK(total(2) == Total{2, 2});
  CHECK(total(3) == total(0));
}

TEST_CASE_METHOD(Counted, "counts are exact in a chain of conditions, and in else arms beside costly ones") {
  builder.for_range(0, unknown, [&](const U32& round) {
    const U32 id = round * kLanes + lane;
    const Var<Bool> both(builder, false);
    builder.when(id >= 20, [&] {
      count(0);
      both.set(id < 70);
    });
    builder.when(both.get(), [&] { count(1); });
    builder.when(id >= 40, [&] { builder.fence(); }, [&] { count(2); });
    builder.when(
        id >= 55,
        [&] {
          count(3);
          builder.fence();
        },
        [&] { count(4); });
  });
  arguments.unknown = 6;
  REQUIRE(run() == Status::Done);
  CHECK(total(0) == Total{96 - 20, 5});
  CHECK(total(1) == Total{70 - 20, 4});
  CHECK(total(2) == Total{40, 3});
  CHECK(total(3) == Total{96 - 55, 3});
  CHECK(total(4) == Total{55, 4});
}

TEST_CASE_METHOD(Counted, "code that runs two subgroups as one counts each") {
  count(0);
  builder.for_range(0, unknown, [&](const U32& round) {
    const U32 id = round * kLanes + lane;
    count(1);
    builder.when(id < 21, [&] { count(2); });
    builder.when(
        id >= 59,
        [&] {
          count(3);
          builder.fence();
        },
        [&] { count(4); });
  });
  arguments.unknown = 6;
  REQUIRE(run({.counted_lanes = kLanes / 2}) == Status::Done);
  CHECK(total(0) == Total{16, 2});
  CHECK(total(1) == Total{96, 12});
  CHECK(total(2) == Total{21, 3});
  CHECK(total(3) == Total{96 - 59, 5});
  CHECK(total(4) == Total{59, 8});
}

TEST_CASE_METHOD(Counted, "counts are exact however a loop is left") {
  const uint32_t way = GENERATE(0, 1, 2);
  builder.block([&](Label outside) {
    builder.for_range(0, unknown, [&](const U32& round) {
      count(0);
      builder.when(round == 5, [&] {
        if (way == 0) builder.break_to(outside);
        if (way == 1) builder.stop();
        if (way == 2) builder.store(Memory{builder.context(), kVolatile, {}}, 0, U32(1));
      });
      builder.poll();
      count(1);
    });
    count(2);
  });
  arguments.unknown = 100;
  CHECK(run() == (way == 0 ? Status::Done : Status::Stopped));
  CHECK(total(0) == Total{6 * kLanes, 6});
  CHECK(total(1) == Total{5 * kLanes, 5});
  CHECK(total(2) == Total{0, 0});
}

TEST_CASE_METHOD(Counted, "counts between barriers are those of all subgroups") {
  const U32 id = builder.load<U32>(Memory::constant(builder.arguments()), 4) * kLanes + lane;
  builder.for_range(0, unknown, [&](const U32& round) {
    count(0);
    builder.when(id < round * 20, [&] { count(1); });
    builder.suspend();
    count(2);
  });
  arguments.unknown = 3;
  REQUIRE(run({.count = 4, .index_offset_bytes = 4}) == Status::Done);
  CHECK(total(0) == Total{3 * 64, 3 * 4});
  CHECK(total(1) == Total{20 + 40, 2 + 3});
  CHECK(total(2) == total(0));
}

}  // namespace
}  // namespace scoria::ir::test
