#include <random>

#include "catch.h"
#include "unit/jit/compiled.h"

namespace scoria::jit::test {
namespace {

using ir::U32;
using ir::U64;

using Row = std::array<uint64_t, ir::kMaxLanes>;

struct Arguments {
  Row values;
  Row sources;
  Row shuffled, shuffled_low, shuffled_bit, rotated, swapped, read, ballot, any;
};

TEST_CASE("values move between lanes") {
  const BackEnd back_end = GENERATE(from_range(back_ends()));
  const uint32_t lanes = GENERATE(8, 16, 32);
  CAPTURE(name(back_end), lanes);
  ir::Builder builder(lanes);
  const ir::Memory rows{builder.arguments()};
  const U32 lane = builder.lane_index();
  const U64 value = builder.load<U64>(rows, lane * 8 + offsetof(Arguments, values));
  const U32 source = builder.load<U32>(rows, lane * 8 + offsetof(Arguments, sources));
  const ir::Bool odd = (value & 1) != 0;
  const auto put = [&](size_t row, const ir::Value& result) { builder.store(rows, lane * 8 + row, result); };
  put(offsetof(Arguments, shuffled), builder.shuffle(value, source));
  put(offsetof(Arguments, shuffled_low), builder.shuffle(value.to<U32>(), source));
  put(offsetof(Arguments, shuffled_bit), select(ir::Bool(builder.shuffle(odd, source)), U32(1), U32(0)));
  put(offsetof(Arguments, rotated), builder.shuffle(value, lane + 5));
  put(offsetof(Arguments, swapped), builder.shuffle(value.to<U32>(), lane ^ 1));
  put(offsetof(Arguments, read), builder.read_lane(value, builder.load<U32>(rows, offsetof(Arguments, sources))));
  put(offsetof(Arguments, ballot), builder.ballot(odd));
  put(offsetof(Arguments, any), select(builder.any(source == 7), U32(1), U32(0)));
  const Compiled compiled(builder, back_end);

  std::mt19937_64 random(lanes);
  for (uint32_t round = 0; round < 20; ++round) {
    Arguments got{};
    uint32_t ballot = 0;
    bool any = false;
    for (uint32_t i = 0; i < lanes; ++i) {
      got.values[i] = random();
      got.sources[i] = random() % 70;
      ballot |= static_cast<uint32_t>(got.values[i] & 1) << i;
      any |= got.sources[i] == 7;
    }
    compiled.run(&got);
    for (uint32_t i = 0; i < lanes; ++i) {
      const uint64_t wanted = got.values[got.sources[i] % lanes];
      REQUIRE(got.shuffled[i] == wanted);
      REQUIRE(got.shuffled_low[i] == (wanted & UINT32_MAX));
      REQUIRE(got.shuffled_bit[i] == (wanted & 1));
      REQUIRE(got.rotated[i] == got.values[(i + 5) % lanes]);
      REQUIRE(got.swapped[i] == (got.values[i ^ 1] & UINT32_MAX));
      REQUIRE(got.read[i] == got.values[got.sources[0] % lanes]);
      REQUIRE(got.ballot[i] == ballot);
      REQUIRE(got.any[i] == (any ? 1 : 0));
    }
  }
}

}  // namespace
}  // namespace scoria::jit::test
