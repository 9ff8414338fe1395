// The checks' short cuts for adjacent lanes, against a plain list of who touched each byte.

#include <map>
#include <random>

#include "catch.h"
#include "observe/checks/race_detector.h"
#include "observe/checks/touched_bytes.h"

namespace scoria::observe {
namespace {

constexpr uint32_t kLanes = 16;
// Not aligned, and near the end of a page.
constexpr uint64_t kBase = 0x7000'0000'0F24;

struct Pattern {
  uint32_t lanes = 0;
  uint32_t first = 0;
  uint32_t stride = 0;
  uint32_t size_bytes = 0;
  bool is_row = false;
  LaneRow row{};

  LaneAddresses addresses() const { return {lanes, kBase, {is_row ? row.data() : nullptr, first, stride, kLanes}}; }
};

Pattern random_pattern(std::mt19937& random, uint32_t range_bytes) {
  constexpr uint32_t kSizes[] = {1, 2, 4, 4, 4, 8, 12, 16, 48, 80};
  Pattern pattern{.size_bytes = kSizes[random() % std::size(kSizes)], .is_row = random() % 2 == 0};
  const uint32_t alignment = std::min(pattern.size_bytes, 4U);
  const uint32_t strides[] = {0, pattern.size_bytes, pattern.size_bytes, pattern.size_bytes, 3 * pattern.size_bytes};
  pattern.lanes = random() % 2 == 0 ? 0xFFFF : (random() & 0xFFFF) | 0x100;
  pattern.first = random() % range_bytes / alignment * alignment;
  pattern.stride = strides[random() % std::size(strides)];
  for (uint32_t lane = 0; lane < kLanes; ++lane) pattern.row[lane] = pattern.first + lane * pattern.stride;
  for (uint32_t moved = pattern.is_row ? random() % 6 : 0; moved != 0; --moved) {
    pattern.row[random() % kLanes] = random() % range_bytes / alignment * alignment;
  }
  return pattern;
}

template <typename Visit>
void for_each_byte(const Pattern& pattern, Visit visit) {
  for_each_bit(pattern.lanes, [&](uint32_t lane) {
    for (uint32_t byte = 0; byte < pattern.size_bytes; ++byte) visit(lane, kBase + pattern.row[lane] + byte);
  });
}

}  // namespace

TEST_CASE("the touched bytes are those that were added") {
  std::mt19937 random(1);
  // The small range fills its pages, and the large one has more than are kept at hand.
  const uint32_t range_bytes = GENERATE(9'000, 900'000);
  const SubgroupInvocations invocations;
  TouchedBytes halves[2];
  std::vector<bool> is_touched(range_bytes + 8192);
  for (uint32_t round = 0; round < 3000; ++round) {
    const Pattern pattern = random_pattern(random, range_bytes);
    halves[round % 2].add_lanes(pattern.addresses(), {0, pattern.size_bytes}, invocations);
    for_each_byte(pattern, [&](uint32_t, uint64_t address) { is_touched[address - kBase] = true; });
  }
  halves[0].merge(halves[1]);
  std::vector<bool> is_listed(is_touched.size());
  for (const ByteRange& range : halves[0].ranges()) {
    for (uint64_t address = range.begin; address < range.end; ++address) is_listed.at(address - kBase) = true;
  }
  CHECK((is_listed == is_touched));
}

// Writes only, so the first race is never hidden by a record that was dropped.
TEST_CASE("a race is found just when two invocations have written one byte") {
  std::mt19937 random(2);
  ShadowPool pool;
  for (uint32_t trial = 0; trial < 300; ++trial) {
    RaceClocks clocks(1);
    RaceClocks::Supply supply;
    ShadowMemory memory(pool);
    ShaderFindings findings;
    DeviceRaceDetector detector({clocks, pool, findings}, memory);
    const SubgroupInvocations invocations;
    std::map<uint64_t, uint32_t> writer_of;
    bool has_race = false;
    for (uint32_t number = 0; !has_race; ++number) {
      WorkgroupClock& workgroup = *clocks.add_workgroup(supply);
      workgroup.lanes = kLanes;
      workgroup.subgroups = 1;
      const SubgroupClock subgroup{&workgroup, &invocations, workgroup.first_serial};
      Pattern pattern = random_pattern(random, 30'000);
      if (pattern.stride == 0 && trial % 10 != 0) pattern.lanes = 0x100;
      const runtime::Probe write{.writes = true, .runs = {{0, pattern.size_bytes}}};
      // An invocation does not race with itself.
      for (uint32_t repeat = random() % 2; repeat < 2; ++repeat) {
        detector.access(subgroup, {write, 0, pattern.addresses(), write.runs});
      }
      for_each_byte(pattern, [&](uint32_t lane, uint64_t address) {
        has_race |= !writer_of.emplace(address, number * kLanes + lane).second;
      });
      INFO("trial " << trial << ", subgroup " << number);
      REQUIRE((findings.count() != 0) == has_race);
    }
    detector.pause();
  }
}

}  // namespace scoria::observe
