// Accesses whose offsets are computed from the lane index and uniform numbers, against the same arithmetic on the host.

#include <algorithm>
#include <cstring>
#include <random>

#include "catch.h"
#include "unit/jit/compiled.h"
#include "unit/jit/guarded_page.h"

namespace scoria::jit::test {
namespace {

using ir::U32;

struct Arguments {
  uint8_t* base;
  uint32_t limit;
  uint32_t start;
  uint32_t pitch;
  uint32_t first_lane_trips;  // of a loop that the other lanes run twice
  std::array<std::array<uint32_t, 4>, ir::kMaxLanes> values;
};

uint32_t shift_signed(uint32_t value, uint32_t count) { return static_cast<int32_t>(value) >> count; }
U32 shift_signed(const U32& value, uint32_t count) { return U32(ir::I32(value) >> count); }
uint32_t remainder_signed(uint32_t value, int32_t divisor) { return static_cast<int32_t>(value) % divisor; }
U32 remainder_signed(const U32& value, int32_t divisor) { return U32(ir::I32(value) % divisor); }
uint32_t select(bool condition, uint32_t a, uint32_t b) { return condition ? a : b; }

// A member of an element of an array of blocks, in the ways that shaders find one.
struct Layout {
  uint32_t lanes;
  uint32_t form;
  uint32_t step;  // from one lane's element to the next
  uint32_t bias;
  uint32_t block_log2;
  uint32_t block_bytes;
  uint32_t component_bytes;
  uint32_t count;
  bool loads_apart = false;  // each component is a load of its own, with its own bounds check

  static constexpr uint32_t kForms = 8;

  template <typename T>
  T offset(const T& lane, const T& start, const T& pitch, const T& trips) const {
    const uint32_t mask = (1U << block_log2) - 1;
    T index = start + lane * step + bias;
    if (form == 1) index = start + lane / (lanes / 2) * pitch + lane % (lanes / 2) * step;
    if (form == 2) index += trips * 64;
    if (form == 3) return shift_signed(index, block_log2) * block_bytes + remainder_signed(index, mask + 1) + 64;
    if (form == 4) return (index & ~mask) + (lane ^ 5U) * component_bytes;
    if (form == 7) return index * size_bytes();
    const T place = index & mask;
    if (form == 5) return (index >> block_log2) * block_bytes + select(place < 4U, place + 8, place - 4);
    if (form == 6) return (index >> block_log2) * block_bytes + (index & 0xB6);
    return (index >> block_log2) * block_bytes + (place >> 1) * component_bytes + 2;
  }
  uint32_t size_bytes() const { return component_bytes * count; }
};

void emit_load(ir::Builder& builder, const Layout& layout) {
  const auto argument = [&](uint32_t offset) {
    return builder.load<U32>(ir::Memory::constant(builder.arguments()), offset);
  };
  const auto base = builder.load<ir::Address>(ir::Memory::constant(builder.arguments()), offsetof(Arguments, base));
  const U32 lane = builder.lane_index();
  ir::Var<U32> trips(builder, 0);
  builder.loop([&](ir::Label done) {
    builder.break_if(trips.get() >= select(lane == 0, argument(offsetof(Arguments, first_lane_trips)), U32(2)), done);
    trips.set(trips.get() + 1);
  });
  const U32 offset =
      layout.offset(lane, argument(offsetof(Arguments, start)), argument(offsetof(Arguments, pitch)), trips.get());
  const ir::Memory memory = ir::Memory::checked(base, argument(offsetof(Arguments, limit)));
  std::array<ir::Value, 4> values;
  if (!layout.loads_apart) values = builder.load(memory, offset, ir::Type::I32, layout.count, layout.component_bytes);
  for (uint32_t i = 0; i < layout.count && layout.loads_apart; ++i) {
    values[i] = builder.load<U32>(memory, offset + i * layout.component_bytes, layout.component_bytes);
  }
  builder.store(ir::Memory{builder.arguments()}, lane * 16 + offsetof(Arguments, values),
                std::span(values).first(layout.count));
}

// Numbers that are aligned or not, and near where sums wrap round or change their sign. The limit is often at the last
// byte that is read, or just before it.
void check_load(const Compiled& compiled, const Layout& layout, uint8_t* page, std::mt19937& random) {
  const auto pick = [&](std::initializer_list<uint32_t> choices) { return choices.begin()[random() % choices.size()]; };
  const auto number = [&] { return static_cast<uint32_t>(random() % 5 * pick({1, 8, 32, 256, 256})); };
  Arguments arguments{.start = number() + pick({0, 0, 0, 0, 0, -256U, -32U, (1U << 31) - 32}),
                      .pitch = number(),
                      .first_lane_trips = pick({2, 2, 2, 1})};
  std::vector<uint32_t> offsets(layout.lanes);
  for (uint32_t lane = 0; lane < layout.lanes; ++lane) {
    offsets[lane] = layout.offset(lane, arguments.start, arguments.pitch, lane == 0 ? arguments.first_lane_trips : 2U);
  }
  const uint32_t end = std::ranges::max(offsets) + layout.size_bytes();
  arguments.limit = std::min(pick({end, end, end - 1, kPageBytes}), kPageBytes);
  arguments.base = page + kPageBytes - arguments.limit;
  CAPTURE(arguments.start, arguments.pitch, arguments.first_lane_trips, arguments.limit);

  auto expected = arguments.values;
  for (uint32_t lane = 0; lane < layout.lanes; ++lane) {
    for (uint32_t i = 0; i < layout.count; ++i) {
      const uint32_t at = offsets[lane] + i * layout.component_bytes;
      const uint64_t checked_end =
          layout.loads_apart ? uint64_t{at} + layout.component_bytes : uint64_t{offsets[lane]} + layout.size_bytes();
      if (checked_end > arguments.limit) continue;
      std::memcpy(&expected[lane][i], arguments.base + at, layout.component_bytes);
    }
  }
  compiled.run(&arguments);
  REQUIRE((arguments.values == expected));
}

void check_layouts(uint32_t first_seed, uint32_t count) {
  const GuardedPage page;
  const std::vector<BackEnd> all_back_ends = back_ends();
  for (uint32_t seed = first_seed; seed < first_seed + count; ++seed) {
    std::mt19937 random(seed);
    const auto pick = [&](std::initializer_list<uint32_t> all) { return all.begin()[random() % all.size()]; };
    const Layout layout{.lanes = pick({8, 16, 16, 32}),
                        .form = seed % Layout::kForms,
                        .step = pick({1, 1, 2, 3, 8, 8, -1U}),
                        .bias = pick({0, 0, 1, 128, -32U}),
                        .block_log2 = pick({1, 2, 5, 5, 8}),
                        .block_bytes = pick({4, 17, 18, 34, 144}),
                        .component_bytes = pick({1, 2, 4}),
                        .count = pick({1, 1, 2, 2, 3, 4}),
                        .loads_apart = pick({0, 1}) != 0};
    const BackEnd back_end = all_back_ends[seed / Layout::kForms % all_back_ends.size()];
    CAPTURE(seed, name(back_end));
    ir::Builder builder(layout.lanes);
    emit_load(builder, layout);
    const Compiled compiled(builder, back_end);
    std::generate_n(page.data(), kPageBytes, std::ref(random));
    for (uint32_t round = 0; round < 100; ++round) check_load(compiled, layout, page.data(), random);
  }
}

TEST_CASE("loads from arrays of blocks read the right bytes, aligned or not") { check_layouts(0, 64); }

TEST_CASE("many more loads from arrays of blocks", "[.]") { check_layouts(Catch::rngSeed() + 64, 1500); }

TEST_CASE("halves of neighbouring blocks are read by wide loads") {
  for (const uint32_t form : {0U, 1U, 2U, 3U}) {
    CAPTURE(form);
    ir::Builder builder(16);
    emit_load(builder, {16, form, 8, 0, 5, 18, 2, 1});
    const ir::Program program = ir::prepare(builder.finish());
    const std::string text = compile({.program = &program, .target = {Isa::Avx2, false}, .output = Output::LlvmIr});
    CHECK(text.find("load <4 x i32>") != std::string::npos);
  }
}

}  // namespace
}  // namespace scoria::jit::test
