#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "catch.h"
#include "compiler/ir/builder.h"
#include "compiler/ir/passes/recurrences.h"
#include "compiler/ir/printer.h"
#include "compiler/ir/structure.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

constexpr uint32_t kLanes = 16;

// The parts of a compute shader: a buffer, a uniform of unknown value and an invocation index.
struct Kernel {
  Builder builder{kLanes};
  Memory buffer = Memory::checked(builder.arguments(), 1U << 20);
  U32 unknown = builder.load<U32>(Memory::constant(builder.arguments()), 0);
  U32 gid = unknown * kLanes + builder.lane_index();
  Function code;

  void finish() { code = prepare(builder.finish()).function; }

  std::vector<Id> find(Op op) const {
    std::vector<Id> found;
    for (Id id = 0; id < code.size(); ++id) {
      if (code[id].op == op) found.push_back(id);
    }
    return found;
  }

  // How a load of buffer[index] is made.
  Access load_of(const U32& index) {
    builder.store(buffer, gid * 4, builder.load<U32>(buffer, index * 4));
    finish();
    return code[find(Op::Load).back()].access();
  }
};

TEST_CASE_METHOD(Kernel, "buf[gid] is a vector load") {
  const Access access = load_of(gid);
  CHECK(access.run == kLanes);
  CHECK(access.stride_bytes == 4);
  CHECK(std::ranges::count_if(code.code, [](const Instruction& at) { return at.varying && is_arithmetic(at.op); }) ==
        0);
}

TEST_CASE_METHOD(Kernel, "counts of full subgroups in straight-line code become one sum") {
  for (uint32_t round = 0; round < 10; ++round) builder.count(builder.arguments(), 64, true);
  finish();
  std::vector<uint64_t> added;
  for (const Id store : find(Op::Store)) added.push_back(code[code.operand(code.operand(store, kFirstValue), 1)].imm);
  CHECK(added == std::vector<uint64_t>{10});
}

TEST_CASE_METHOD(Kernel, "counts of some lanes in straight-line code become two sums") {
  for (uint32_t round = 0; round < 10; ++round) builder.count(builder.arguments(), 64, gid < round + 1);
  finish();
  CHECK(find(Op::Store).size() == 2);
}

TEST_CASE_METHOD(Kernel, "buf[3 * gid + 1] has a constant stride") {
  const Access access = load_of(3 * gid + 1);
  CHECK(access.run == kLanes);
  CHECK(access.stride_bytes == 12);
}

TEST_CASE_METHOD(Kernel, "an 8-wide row of an image is loaded in two runs") {
  const Access access = load_of(gid / 8 * unknown + gid % 8);
  CHECK(access.run == 8);
  CHECK(access.stride_bytes == 4);
}

TEST_CASE_METHOD(Kernel, "the row of a 48-wide workgroup is uniform") {
  load_of(gid / 48);
  CHECK_FALSE(code[find(Op::Load).back()].varying);
}

TEST_CASE_METHOD(Kernel, "a remainder that may wrap within the subgroup is a gather") {
  CHECK(load_of((gid + unknown) % 16).run == 1);
}

TEST_CASE_METHOD(Kernel, "a uniform loop stays scalar, under a divergent condition too") {
  builder.when(gid < unknown, [&] {
    const Var<F32> sum(builder, 0.0F);
    builder.for_range(0, unknown, [&](const U32& index) { sum.set(sum.get() + builder.load<F32>(buffer, index * 4)); });
    builder.store(buffer, gid * 4, sum.get());
  });
  finish();
  INFO(print(code));
  REQUIRE(find(Op::Loop).size() == 1);
  const Id loop = find(Op::Loop)[0];
  for (Id id = loop; id < Structure(code).end(loop); ++id) CHECK_FALSE(code[id].varying);
}

TEST_CASE_METHOD(Kernel, "the counter of a divergent loop is uniform inside it and varying after it") {
  const Var<U32> last(builder, 0);
  builder.for_range(0, gid, [&](const U32& index) { last.set(builder.load<U32>(buffer, index * 4)); });
  builder.store(buffer, gid * 4, last.get());
  finish();
  CHECK_FALSE(code[find(Op::Load).back()].varying);
  CHECK(code[code.operand(find(Op::Store)[0], kFirstValue)].op == Op::Get);
}

TEST_CASE_METHOD(Kernel, "a loop with a uniform test stays uniform around a divergent continue") {
  const Var<U32> counter(builder, 0);
  builder.loop([&](Label exit) {
    builder.block([&](Label next) {
      builder.break_if(counter.get() >= unknown, exit);
      builder.break_if(gid == counter.get(), next);
      builder.store(buffer, gid * 4, counter.get());
    });
    counter.set(counter.get() + 1);
  });
  builder.store(buffer, counter.get() * 4, U32(1));
  finish();
  CHECK_FALSE(code[find(Op::Store).back()].varying);
}

TEST_CASE_METHOD(Kernel, "the uniform part of a loop's test is a branch, and not a mask") {
  const Var<U32> counter(builder, 0);
  const Var<U32> value(builder, gid);
  builder.loop([&](Label exit) {
    builder.break_if(!((counter.get() < unknown) & (value.get() < 1000)), exit);
    value.set(value.get() * value.get());
    counter.set(counter.get() + 1);
  });
  builder.store(buffer, gid * 4, value.get());
  finish();
  CHECK(std::ranges::none_of(find(Op::Splat), [&](Id splat) { return code[splat].type == Type::Bool; }));
}

TEST_CASE_METHOD(Kernel, "a loop is latency-bound if its iterations wait for each other") {
  const bool feeds_back = GENERATE(false, true);
  const Var<F32> value(builder, gid.to<F32>());
  builder.for_range(0, unknown, [&](const U32& index) {
    const F32 x = feeds_back ? value.get() : index.to<F32>();
    value.set(value.get() + sqrt(fma(x, x, 1)));
  });
  builder.store(buffer, gid * 4, value.get());
  CHECK(is_latency_bound(builder.finish()) == feeds_back);
}

TEST_CASE_METHOD(Kernel, "a short loop over an array leaves neither loop nor array") {
  const uint32_t array = builder.add_array(Type::I32, 16);
  builder.for_range(0, 4, [&](const U32& row) {
    builder.for_range(0, 4, [&](const U32& column) { builder.set(array, row * 4 + column, gid * row + column); });
  });
  builder.store(buffer, gid * 4, builder.get(array, 11));
  finish();
  CHECK(find(Op::Loop).empty());
  CHECK(code.variables.empty());
}

TEST_CASE_METHOD(Kernel, "a small branch becomes a select") {
  const Var<U32> value(builder, gid);
  builder.when(gid > unknown, [&] { value.set(gid * gid); });
  builder.store(buffer, gid * 4, value.get());
  finish();
  CHECK(find(Op::If).empty());
  CHECK(find(Op::Select).size() == 1);
}

TEST_CASE_METHOD(Kernel, "a constant load leaves its loop, and a load that may change does not") {
  builder.for_range(0, unknown, [&](const U32& index) {
    const U32 fixed = builder.load<U32>(Memory::constant(builder.arguments()), 8);
    builder.store(buffer, index * 4, fixed + builder.load<U32>(buffer, 12));
  });
  finish();
  const std::vector<Id> loads = find(Op::Load);
  REQUIRE(loads.size() == 3);
  CHECK(loads[1] < find(Op::Loop)[0]);
  CHECK(loads[2] > find(Op::Loop)[0]);
}

TEST_CASE_METHOD(Kernel, "an endless loop with no effect is kept") {
  builder.loop([&](Label) { builder.poll(); });
  finish();
  CHECK(find(Op::Poll).size() == 1);
}

TEST_CASE_METHOD(Kernel, "misuse of the builder is an error") {
  CHECK_THROWS_AS(apply(Op::FAdd, gid, gid), Error);
  CHECK_THROWS_AS(builder.store(buffer, 0, Value()), Error);
  const Label closed = builder.begin_block();
  builder.end();
  builder.break_to(closed);
  CHECK_THROWS_AS(finish(), Error);
}

TEST_CASE("operations across lanes see the active lanes only") {
  Builder builder(kLanes);
  const Memory out{builder.arguments()};
  const U32 lane = builder.lane_index();
  builder.when(lane % 3 == 1, [&] {
    builder.store(out, 0, builder.ballot(lane > 4));
    builder.store(out, 4, builder.read_first_lane(lane * 10));
    builder.store(out, 8, lane);
    U32 sum(builder.fill_inactive(lane, U32(0)));
    for (uint32_t distance = 1; distance < kLanes; distance *= 2) sum += U32(builder.shuffle(sum, lane ^ distance));
    builder.store(out, 12, sum);
    builder.store(out, 20, builder.atomic(AtomicOp::Add, out, 16, U32(2)));
  });
  std::vector<uint32_t> words(6);
  interpret(prepare(builder.finish()), words.data());
  CHECK(words == std::vector<uint32_t>{1U << 7 | 1U << 10 | 1U << 13, 10, 13, 1 + 4 + 7 + 10 + 13, 10, 8});
}

}  // namespace
}  // namespace scoria::ir::test
