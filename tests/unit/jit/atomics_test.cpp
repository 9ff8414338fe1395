#include <algorithm>
#include <bit>
#include <cmath>
#include <random>
#include <thread>

#include "catch.h"
#include "unit/jit/compiled.h"

namespace scoria::jit::test {
namespace {

using ir::AtomicOp;
using ir::U32;

constexpr uint32_t kLanes = 16;
constexpr uint32_t kCells = 4;

struct Arguments {
  uint32_t active;
  std::array<uint32_t, kCells + 1> cells;  // the last is out of range
  std::array<uint32_t, kLanes> cell_of_lane;
  std::array<uint32_t, kLanes> values;
  std::array<uint32_t, kLanes> old;
  bool operator==(const Arguments&) const = default;
};

constexpr uint32_t kComparand = 1;

uint32_t combine(AtomicOp op, uint32_t old, uint32_t value) {
  const auto a = std::bit_cast<float>(old);
  const auto b = std::bit_cast<float>(value);
  switch (op) {
    case AtomicOp::Add: return old + value;
    case AtomicOp::And: return old & value;
    case AtomicOp::Or: return old | value;
    case AtomicOp::Xor: return old ^ value;
    case AtomicOp::MinU: return std::min(old, value);
    case AtomicOp::MinS: return std::min<int32_t>(old, value);
    case AtomicOp::MaxU: return std::max(old, value);
    case AtomicOp::MaxS: return std::max<int32_t>(old, value);
    case AtomicOp::Exchange: return value;
    case AtomicOp::CompareExchange: return old == kComparand ? value : old;
    case AtomicOp::FAdd: return std::bit_cast<uint32_t>(a + b);
    case AtomicOp::FMin: return std::isnan(a) || b < a || (a == b && std::signbit(b)) ? value : old;
    default: return std::isnan(a) || b > a || (a == b && !std::signbit(b)) ? value : old;
  }
}

void emit_atomic(ir::Builder& builder, AtomicOp op, bool one_cell, uint8_t flags) {
  const ir::Memory arguments{builder.arguments()};
  const U32 column = builder.lane_index() * 4;
  builder.when(lane_is_in(builder, builder.load<U32>(arguments, offsetof(Arguments, active))), [&] {
    const U32 cell = builder.load<U32>(arguments, (one_cell ? U32(0) : column) + offsetof(Arguments, cell_of_lane));
    const ir::Type type = ir::takes_floats(op) ? ir::Type::F32 : ir::Type::I32;
    const ir::Value value = builder.load(arguments, column + offsetof(Arguments, values), type, 1)[0];
    const auto cells = ir::Memory::checked(builder.arguments() + offsetof(Arguments, cells), 4 * kCells, flags);
    const ir::Value comparand = op == AtomicOp::CompareExchange ? ir::Value(U32(kComparand)) : ir::Value();
    builder.store(arguments, column + offsetof(Arguments, old), builder.atomic(op, cells, cell * 4, value, comparand));
  });
}

TEST_CASE("atomics act lane after lane, and not at all out of range") {
  const auto op = static_cast<AtomicOp>(GENERATE(range(0, static_cast<int>(AtomicOp::FMax) + 1)));
  const bool one_cell = GENERATE(true, false);
  const uint8_t flags = GENERATE(0, static_cast<int>(ir::kExclusive));
  const std::vector<BackEnd> all = back_ends();
  const BackEnd back_end = all[(static_cast<uint32_t>(op) + (flags != 0 ? 1 : 0)) % all.size()];
  CAPTURE(op, one_cell, flags);
  ir::Builder builder(kLanes);
  emit_atomic(builder, op, one_cell, flags);
  const Compiled compiled(builder, back_end);

  std::mt19937 random(static_cast<uint32_t>(op));
  const auto number = [&] {
    constexpr uint32_t kNumbers[] = {0, 1, 0x80000000, 0x3F800000, 0xC0200000, 0x4000F0F3, 0x7FC00000};
    return kNumbers[random() % std::size(kNumbers)];
  };
  for (uint32_t round = 0; round < 50; ++round) {
    Arguments arguments{.active = round % 3 == 0 ? UINT32_MAX : static_cast<uint32_t>(random())};
    std::ranges::generate(arguments.cells, number);
    std::ranges::generate(arguments.values, number);
    std::ranges::generate(arguments.cell_of_lane, [&] { return random() % (kCells + 1); });
    Arguments expected = arguments;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
      const uint32_t cell = arguments.cell_of_lane[one_cell ? 0 : lane];
      if ((arguments.active >> lane & 1) == 0 || cell == kCells) continue;
      expected.old[lane] =
          std::exchange(expected.cells[cell], combine(op, expected.cells[cell], arguments.values[lane]));
    }
    compiled.run(&arguments);
    REQUIRE((arguments == expected));
  }
}

TEST_CASE("atomics from several threads lose no update") {
  constexpr uint32_t kRounds = 20000;
  struct {
    uint64_t count = 0;
    double sum = 0;
  } totals;
  ir::Builder builder(kLanes);
  const ir::Memory memory{builder.arguments()};
  builder.for_range(0, kRounds, [&](const U32&) {
    builder.atomic(AtomicOp::Add, memory, 0, builder.lane_index().to<ir::U64>() << 28);
    builder.atomic(AtomicOp::FAdd, memory, 8, ir::F64(0.5));
  });
  const Compiled compiled(builder, host_target());
  std::thread other([&] { compiled.run(&totals); });
  compiled.run(&totals);
  other.join();
  CHECK(totals.count == (uint64_t{2} * kRounds * 120) << 28);
  CHECK(totals.sum == kRounds * kLanes);
}

}  // namespace
}  // namespace scoria::jit::test
