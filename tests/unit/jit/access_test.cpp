// Loads and stores of every shape, against a plain model, in a page with no neighbours.

#include <algorithm>
#include <cstring>
#include <random>

#include "catch.h"
#include "unit/jit/compiled.h"
#include "unit/jit/guarded_page.h"

namespace scoria::jit::test {
namespace {

using ir::U32;

constexpr uint32_t kSlotBytes = 32;

struct Shape {
  uint32_t lanes;
  uint32_t run;
  uint32_t component_bytes;
  uint32_t count;
  int32_t stride;
  uint8_t flags;
  bool masked;

  uint32_t size() const { return component_bytes * count; }
  bool checked() const { return (flags & ir::kChecked) != 0; }
  ir::Type type() const { return component_bytes == 8 ? ir::Type::I64 : ir::Type::I32; }
};

struct Arguments {
  uint8_t* base;
  uint32_t limit;
  uint32_t active;
  std::array<uint32_t, ir::kMaxLanes> run_offsets;
  // Each lane's components, as 64-bit numbers.
  std::array<std::array<uint64_t, 4>, ir::kMaxLanes> values;

  uint32_t offset(const Shape& shape, uint32_t lane) const {
    return run_offsets[lane / shape.run] + lane % shape.run * shape.stride;
  }
  bool is_active(uint32_t lane) const { return (active >> lane & 1) != 0; }
  bool is_inside(const Shape& shape, uint32_t lane) const {
    return uint64_t{offset(shape, lane)} + shape.size() <= limit;
  }
};

Shape random_shape(std::mt19937& random) {
  const auto pick = [&](std::initializer_list<int> choices) { return choices.begin()[random() % choices.size()]; };
  Shape shape{};
  shape.lanes = pick({8, 16, 16, 32});
  shape.run = std::min<uint32_t>(pick({1, 2, 4, 8, 32, 32}), shape.lanes);
  shape.component_bytes = pick({1, 2, 4, 4, 4, 8});
  shape.count = pick({1, 1, 2, 3, 4});
  const int size = static_cast<int>(shape.size());
  shape.stride = pick({size, size, size, 0, 2 * size, size + 4, 4, -size});
  shape.flags = pick({0, ir::kChecked, ir::kChecked, ir::kAlwaysReadable}) | pick({0, ir::kExclusive});
  shape.masked = pick({0, 1, 1}) != 0;
  return shape;
}

void emit_access(ir::Builder& builder, const Shape& shape, bool stores) {
  const ir::Memory constants = ir::Memory::constant(builder.arguments());
  const ir::Memory memory{builder.load<ir::Address>(constants, offsetof(Arguments, base)), shape.flags,
                          shape.checked() ? builder.load<U32>(constants, offsetof(Arguments, limit)) : U32()};
  const U32 lane = builder.lane_index();
  const U32 offset = builder.load<U32>(constants, lane / shape.run * 4 + offsetof(Arguments, run_offsets)) +
                     lane % shape.run * shape.stride;
  const ir::Memory slots{builder.arguments() + offsetof(Arguments, values)};
  const ir::Bool active =
      shape.masked ? lane_is_in(builder, builder.load<U32>(constants, offsetof(Arguments, active))) : true;
  builder.when(active, [&] {
    std::array<ir::Value, 4> values;
    if (stores) {
      for (uint32_t i = 0; i < shape.count; ++i)
        values[i] = builder.load(slots, lane * kSlotBytes + 8 * i, shape.type(), 1)[0];
      builder.store(memory, offset, std::span(values).first(shape.count), shape.component_bytes);
      return;
    }
    values = builder.load(memory, offset, shape.type(), shape.count, shape.component_bytes);
    for (uint32_t i = 0; i < shape.count; ++i) builder.store(slots, lane * kSlotBytes + 8 * i, values[i]);
  });
}

// Runs start near either end of the range, where they may hang over, or well inside it.
Arguments random_arguments(std::mt19937& random, const Shape& shape, uint8_t* page) {
  Arguments arguments{.limit =
                          shape.checked() && random() % 8 == 0 ? static_cast<uint32_t>(random() % 40) : kPageBytes};
  arguments.base = arguments.limit == 0 ? nullptr : page + kPageBytes - arguments.limit;
  const bool may_overhang = shape.checked() || (shape.masked && (shape.flags & ir::kAlwaysReadable) == 0);
  const int overhang = may_overhang && random() % 2 == 0 ? 48 : 0;
  const int reach = static_cast<int>(shape.run - 1) * shape.stride;
  const int lowest = std::max(-reach, 0);
  const int highest = static_cast<int>(arguments.limit - shape.size()) - std::max(reach, 0);
  for (uint32_t& offset : arguments.run_offsets) {
    const int inwards =
        static_cast<int>(random() % 3 == 0 ? 0 : random() % 500) - static_cast<int>(random() % (overhang + 1));
    offset = random() % 2 == 0 ? lowest + inwards : highest - inwards;
  }
  arguments.active = shape.masked && random() % 3 != 0 ? random() : UINT32_MAX;
  for (uint32_t lane = 0; lane < shape.lanes && !shape.checked(); ++lane) {
    if (!arguments.is_inside(shape, lane)) arguments.active &= ~(1U << lane);
  }
  return arguments;
}

void check_load(const Compiled& compiled, const Shape& shape, Arguments arguments) {
  auto expected = arguments.values;
  for (uint32_t lane = 0; lane < shape.lanes; ++lane) {
    for (uint32_t i = 0; i < shape.count && arguments.is_active(lane) && arguments.is_inside(shape, lane); ++i) {
      std::memcpy(&expected[lane][i], arguments.base + arguments.offset(shape, lane) + i * shape.component_bytes,
                  shape.component_bytes);
    }
  }
  compiled.run(&arguments);
  REQUIRE((arguments.values == expected));
}

void check_store(const Compiled& compiled, const Shape& shape, Arguments arguments, std::mt19937& random,
                 uint8_t* page) {
  std::vector<uint8_t> expected(page, page + kPageBytes);
  for (uint32_t lane = 0; lane < shape.lanes; ++lane) {
    for (uint32_t i = 0; i < shape.count && arguments.is_active(lane) && arguments.is_inside(shape, lane); ++i) {
      arguments.values[lane][i] = uint64_t{random()} << 32 | random();
      const size_t at = kPageBytes - arguments.limit + arguments.offset(shape, lane) + i * shape.component_bytes;
      std::memcpy(&expected[at], &arguments.values[lane][i], shape.component_bytes);
    }
  }
  compiled.run(&arguments);
  REQUIRE(std::memcmp(page, expected.data(), kPageBytes) == 0);
}

void check_shape(const Shape& shape, bool stores, const BackEnd& back_end, std::mt19937& random) {
  CAPTURE(stores, name(back_end), shape.lanes, shape.run, shape.component_bytes, shape.count, shape.stride,
          +shape.flags, shape.masked);
  const GuardedPage page;
  ir::Builder builder(shape.lanes);
  emit_access(builder, shape, stores);
  const Compiled compiled(builder, back_end);
  std::generate_n(page.data(), kPageBytes, std::ref(random));
  for (uint32_t round = 0; round < 40; ++round) {
    const Arguments arguments = random_arguments(random, shape, page.data());
    stores ? check_store(compiled, shape, arguments, random, page.data()) : check_load(compiled, shape, arguments);
  }
}

void check_shapes(const std::vector<BackEnd>& back_ends, uint32_t first_seed, uint32_t count) {
  for (uint32_t seed = first_seed; seed < first_seed + count; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    check_shape(random_shape(random), seed % 2 == 0, back_ends[seed / 2 % back_ends.size()], random);
  }
}

TEST_CASE("accesses of random shapes touch the right bytes and no others") {
  check_shapes(back_ends(), 0, 400);
  check_shapes({kQuick}, 400, 1000);
}

TEST_CASE("lanes that lie close together are read by whole registers, and never past their ends") {
  std::mt19937 random(1);
  for (const int32_t stride : {8, 12, 16, 20, 32, 48}) {
    for (uint32_t count = 1; count <= 4; ++count) {
      const uint32_t lanes = 8U << (count + stride / 4) % 3;
      const uint32_t run = random() % 2 == 0 ? lanes : lanes / 2;
      check_shape({lanes, run, 4, count, stride, ir::kChecked, false}, false, runnable_targets().back(), random);
    }
  }
}

TEST_CASE("many more accesses", "[.]") { check_shapes(back_ends(), Catch::rngSeed() + 2400, 2000); }

TEST_CASE("a narrow store by one known lane leaves its neighbours alone") {
  for (const BackEnd back_end : back_ends()) {
    for (const uint32_t lanes : {8U, 16U, 32U}) {
      for (const uint32_t bytes : {1U, 2U}) {
        CAPTURE(name(back_end), lanes, bytes);
        ir::Builder builder(lanes);
        const ir::Value word = builder.load<U32>(ir::Memory{builder.arguments()}, builder.lane_index() * 4 + 4);
        builder.store(ir::Memory::checked(builder.arguments(), bytes), builder.lane_index() * bytes, {&word, 1}, bytes);
        std::array<uint32_t, 33> memory = {0xFFFFFFFF, 0x12345678};
        Compiled(builder, back_end).run(memory.data());
        CHECK(memory[0] == (bytes == 1 ? 0xFFFFFF78 : 0xFFFF5678));
      }
    }
  }
}

}  // namespace
}  // namespace scoria::jit::test
