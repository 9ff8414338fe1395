#include <algorithm>
#include <numeric>

#include "catch.h"
#include "compiler/ir/builder.h"
#include "unit/ir/one_lane.h"
#include "unit/ir/run_program.h"

namespace scoria::ir::test {
namespace {

constexpr uint32_t kLanes = 8;
constexpr uint32_t kStride = 20;
constexpr uint32_t kBufferBytes = 256;

// The arguments are a limit and an offset, then three buffers.
struct Records {
  Builder builder{kLanes};
  U32 limit = builder.load<U32>(Memory::constant(builder.arguments()), 0);
  U32 own = builder.load<U32>(Memory::constant(builder.arguments()), 4) + builder.lane_index() * kStride;
  Memory source = Memory::checked(builder.arguments() + kBufferBytes, limit);
  Memory target = Memory::checked(builder.arguments() + 2 * kBufferBytes, limit);
  Memory log{builder.arguments() + 3 * kBufferBytes};

  void note(uint32_t word, const Value& value) {
    builder.store(log, (word * kLanes + builder.lane_index()) * 4, value);
  }

  // With the limit at each place in a record, and with offsets that wrap round. Gives the most words in one access.
  uint32_t check_against_single_lanes(Op op) {
    const Function function = builder.finish();
    const Program program = prepare(function);
    for (uint32_t limit_bytes = 0; limit_bytes <= kLanes * kStride + 8; limit_bytes += 2) {
      for (const int32_t offset : {0, 4, -4, -8, -12, -20}) {
        CAPTURE(limit_bytes, offset);
        std::vector<uint32_t> memory(kBufferBytes);
        std::iota(memory.begin(), memory.end(), 1000);
        memory[0] = limit_bytes;
        memory[1] = offset;
        std::vector<uint32_t> expected = memory;
        for (uint32_t lane = 0; lane < kLanes; ++lane) run_one_lane(function, lane, expected.data());
        if (interpret(program, memory.data()) != Status::Done || memory != expected) FAIL("the memory differs");
      }
    }
    uint32_t most = 0;
    for (const Instruction& instruction : program.function.code) {
      if (instruction.op == op) most = std::max<uint32_t>(most, instruction.access().count);
    }
    return most;
  }
};

TEST_CASE_METHOD(Records, "loads of adjacent members become one, and each keeps its own bounds check") {
  const bool is_gather = GENERATE(false, true);
  const U32 offset = is_gather ? own ^ (builder.lane_index() & (limit & 1)) : own;
  const Value first = builder.load<U32>(source, offset);
  const auto middle = builder.load(source, offset + 4, Type::F32, 2);
  const Value last = builder.load<U32>(source, offset + 12);
  uint32_t word = 0;
  for (const Value& value : {first, middle[0], middle[1], last}) note(word++, value);
  CHECK(check_against_single_lanes(Op::Load) == 4);
}

TEST_CASE_METHOD(Records, "loads of single numbers of any width become one, and each keeps its own bounds check") {
  const bool is_gather = GENERATE(false, true);
  const uint32_t bytes = GENERATE(1, 2, 4);
  const U32 offset = (is_gather ? own ^ (builder.lane_index() & (limit & 1)) : own) + 2;
  std::array<Value, 4> values;
  for (uint32_t i = 0; i < 4; ++i) values[i] = builder.load<U32>(source, offset + i * bytes, bytes);
  for (uint32_t i = 0; i < 4; ++i) note(i, values[i]);
  CHECK(check_against_single_lanes(Op::Load) == 4);
}

TEST_CASE_METHOD(Records, "stores of adjacent members become one, and each keeps its own bounds check") {
  builder.when(builder.lane_index() != 3, [&] {
    const Value values[] = {own + 1, own + 2, own + 3};
    builder.store(target, own, values);
    builder.store(target, own + 12, own.to<F32>());
  });
  CHECK(check_against_single_lanes(Op::Store) == 4);
}

TEST_CASE_METHOD(Records, "accesses are not merged across one that may touch the same words") {
  const U32 first = builder.load<U32>(target, own);
  builder.store(target, own + 4, first + 1);
  const U32 second = builder.load<U32>(target, own + 4);
  builder.store(target, own + 8, second + 1);
  CHECK(check_against_single_lanes(Op::Store) == 1);
}

}  // namespace
}  // namespace scoria::ir::test
