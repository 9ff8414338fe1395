// The records of shadow memory, and how a new access is set against them. Only the race detectors include this.

#pragma once

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "observe/checks/race_detector.h"
#include "runtime/draw_workgroup.h"

namespace scoria::observe::cells {

using Run = ShadowPage::Run;

inline constexpr uint64_t kWrites = 1;
inline constexpr uint64_t kAtomic = 2;
inline constexpr uint32_t kCellBytes = ShadowPage::kCellBytes;
inline constexpr uint32_t kAllBytes = (1U << kCellBytes) - 1;
inline constexpr uint32_t kWordCells = 64;

// One earlier access to a cell. All zeros is none.
struct Record {
  uint64_t bytes : 4;  // a bit for each
  uint64_t kind : 2;
  uint64_t lane : 5;
  uint64_t probe : 13;
  uint64_t serial : 24;
  uint64_t time : 16;  // last, so that records sort by it as numbers
};

inline uint64_t bits_of(Record record) { return std::bit_cast<uint64_t>(record); }

// For any lane and bytes.
inline Record record_of(const SubgroupClock& subgroup, const runtime::Probe& probe, uint32_t probe_index) {
  return {.kind = (probe.writes ? kWrites : 0) | (probe.is_atomic ? kAtomic : 0),
          .probe = probe_index,
          .serial = subgroup.serial,
          .time = std::min(subgroup.time, kLastTime)};
}

constexpr bool conflict(uint64_t kind, uint64_t other_kind) {
  return ((kind | other_kind) & kWrites) != 0 && (kind & other_kind & kAtomic) == 0;
}

[[gnu::noinline]] inline void give_each_cell_a_record(ShadowPage& page, ShadowPool& pool) {
  page.ranks[0] = pool.records.take();
  if (page.runs == nullptr) return;
  for (const Run& run : std::span(page.runs->runs).first(page.runs->count)) {
    const auto [first_cell, cells, cells_per_lane, cells_before] = run.place;
    for (uint32_t index = 0; index < cells; ++index) {
      (*page.ranks[0])[first_cell + index] =
          run.first_lanes_record + bits_of({.lane = (cells_before + index) / cells_per_lane});
    }
  }
  pool.runs.take_back(std::move(page.runs));
}

// Checks and records the cells that one instruction touches. PageAt gives the page of a number.
template <bool kIsWorkgroupMemory, typename PageAt>
class CellChecker {
 public:
  CellChecker(RaceContext& context, const SubgroupClock& subgroup, Record own, PageAt page_at)
      : context_(context), subgroup_(subgroup), workgroup_(*subgroup.workgroup), own_(own), page_at_(page_at) {
    // Past kLastTime this wraps round, and all records are void.
    if (kIsWorkgroupMemory && workgroup_.barrier_time != 0) last_void_ = bits_of({.time = workgroup_.barrier_time}) - 1;
  }

  void touch_lanes(const LaneAddresses& addresses, runtime::ByteRun run) {
    const uint64_t base = addresses.base + run.offset_bytes;
    const uint32_t size_bytes = run.size_bytes;
    uint32_t lanes = addresses.lanes;
    if (own_.kind != kWrites) {
      // Lanes that read one place cannot race with each other, and two of them stand for all.
      const uint32_t repeats = addresses.offsets.lanes_after_step(lanes, 0);
      lanes &= ~(repeats & repeats << 1);
    }
    constexpr int kMaxRuns = 4;
    const uint32_t followers = addresses.offsets.lanes_after_step(lanes, size_bytes);
    if (size_bytes == kCellBytes && std::popcount(lanes & ~followers) > kMaxRuns)
      return touch_scattered(addresses.offsets, base, lanes);
    for_each_lane_run(lanes, followers, [&](uint32_t lane, uint32_t count) {
      touch_run(base + addresses.offsets[lane], size_bytes, lane, count);
    });
  }

  // `count` lanes from `lane` on touch `size_bytes` each, one after the other.
  [[gnu::always_inline]] void touch_run(uint64_t address, uint32_t size_bytes, uint32_t lane, uint32_t count) {
    constexpr uint32_t kMaxRunLaneBytes = 1024;
    if ((size_bytes | address) % kCellBytes != 0 || size_bytes > kMaxRunLaneBytes) {
      for (uint32_t index = 0; index < count; ++index)
        touch_bytes(lane + index, address + uint64_t{index} * size_bytes, size_bytes);
      return;
    }
    const uint32_t cells_per_lane = size_bytes / kCellBytes;
    const uint64_t added = added_by(lane, kAllBytes);
    for (uint32_t done = 0, cells = count * cells_per_lane; done < cells;) {
      const uint64_t at = address + done * kCellBytes;
      const auto first_cell = static_cast<uint16_t>(cell_of(at));
      const auto length = static_cast<uint16_t>(std::min(cells - done, kWordCells - first_cell % kWordCells));
      const Run run{added, {first_cell, length, static_cast<uint16_t>(cells_per_lane), static_cast<uint16_t>(done)}};
      if (kIsWorkgroupMemory || !try_to_add_run(page_at_(at / ShadowPage::kBytes), run))
        touch_cells(at, run.first_lanes_record, run.place);
      done += length;
    }
  }

 private:
  [[gnu::always_inline]] ShadowPage& cells_at(uint64_t address) const {
    ShadowPage& page = page_at_(address / ShadowPage::kBytes);
    if (page.ranks[0] == nullptr) [[unlikely]]
      give_each_cell_a_record(page, context_.pool);
    return page;
  }
  static size_t cell_of(uint64_t address) { return address % ShadowPage::kBytes / kCellBytes; }
  uint64_t added_by(uint32_t lane, uint32_t bytes) const {
    return bits_of(own_) | bits_of({.bytes = bytes, .lane = lane});
  }

  void touch_scattered(const LaneWords& lane_offsets, uint64_t base, uint32_t lanes) {
    LaneRow storage;
    const uint32_t* const offsets = lane_offsets.as_row(storage);
    // A copy that no store can change stays in registers.
    CellChecker local = *this;
    for_each_bit(lanes, [&](uint32_t lane) {
      const uint64_t address = base + offsets[lane];
      if (address % kCellBytes != 0) return touch_bytes(lane, address, kCellBytes);
      ShadowPage& page = local.cells_at(address);
      const uint64_t added = local.added_by(lane, kAllBytes);
      if (!local.try_to_record(page, cell_of(address), added))
        compare_and_add(page, std::bit_cast<Record>(added), address);
    });
  }

  [[gnu::noinline]] void touch_bytes(uint32_t lane, uint64_t address, uint32_t size_bytes) {
    for (const uint64_t end = address + size_bytes; address < end;) {
      const uint32_t first = address % kCellBytes;
      const uint32_t count = std::min<uint64_t>(end - address, kCellBytes - first);
      touch_cell(cells_at(address), address - first, added_by(lane, ((1U << count) - 1) << first));
      address += count;
    }
  }

  // Most cells have no record, or only one of the same invocation that the new one makes needless: what races with a
  // read also races with a later write. T is a record or a vector of them.
  template <typename T>
  auto can_replace(T old, T added) const {
    const uint64_t identity =
        bits_of({.bytes = kAllBytes, .kind = kAtomic, .lane = kMaxLanes - 1, .serial = RaceClocks::kMaxSerials - 1});
    const uint64_t probe = bits_of({.probe = LaneAccess::kMaxProbes - 1});
    const uint64_t write = bits_of({.kind = kWrites});
    // A write of another instruction stays in device memory, or a report's lines would depend on which thread was
    // first.
    const T differences = own_.kind != kWrites ? (old ^ added) & probe : old & (kIsWorkgroupMemory ? 0 : write);
    return (((old ^ added) & identity) == 0) & ((((old ^ added) & probe) == 0) | (differences == 0));
  }

  template <typename T>
  auto is_void(T record) const {
    return kIsWorkgroupMemory ? record <= last_void_ : record == 0;
  }

  // The run lies within one word of ShadowPage::Runs::has_run.
  [[gnu::always_inline]] bool try_to_add_run(ShadowPage& page, const Run& run) {
    if (page.runs == nullptr) {
      if (page.ranks[0] != nullptr) return false;
      page.runs = context_.pool.runs.take();
    }
    ShadowPage::Runs& known = *page.runs;
    uint64_t& word = known.has_run[run.place.first_cell / kWordCells];
    const uint64_t bits = UINT64_MAX >> (kWordCells - run.place.cells) << run.place.first_cell % kWordCells;
    if ((word & bits) == 0) {
      if (known.count == known.runs.size()) return false;
      word |= bits;
      known.runs[known.count++] = run;
      return true;
    }
    // As when an invocation reads its element and then writes it.
    constexpr uint32_t kRecentRuns = 16;
    for (uint32_t age = 1; age <= std::min(known.count, kRecentRuns); ++age) {
      Run& recent = known.runs[known.count - age];
      if (std::bit_cast<uint64_t>(recent.place) != std::bit_cast<uint64_t>(run.place)) continue;
      if (!can_replace(recent.first_lanes_record, run.first_lanes_record)) return false;
      recent.first_lanes_record = run.first_lanes_record;
      return true;
    }
    return false;
  }

  void touch_cells(uint64_t address, uint64_t first_lanes_record, Run::Place place) {
    constexpr uint32_t kVectorCells = sizeof(simd::Longs) / sizeof(uint64_t);
    const int lane_position = std::countr_zero(bits_of({.lane = 1}));
    ShadowPage& page = cells_at(address);
    uint64_t* const firsts = page.ranks[0]->data() + place.first_cell;
    const uint64_t* const seconds = page.ranks[1] != nullptr ? page.ranks[1]->data() + place.first_cell : nullptr;
    const int lane_shift = std::countr_zero(place.cells_per_lane);
    uint32_t done = 0;
    for (; done + kVectorCells <= place.cells && std::has_single_bit(place.cells_per_lane); done += kVectorCells) {
      const simd::Longs lanes = (simd::Longs{0, 1, 2, 3} + (place.cells_before + done)) >> lane_shift;
      const simd::Longs added = first_lanes_record + (lanes << lane_position);
      const auto old = simd::load<simd::Longs>(firsts + done);
      auto is_alone = can_replace(old, added);
      if (seconds != nullptr) is_alone &= is_void(simd::load<simd::Longs>(seconds + done));
      if (simd::lane_bits(reinterpret_cast<simd::Ints>(~(is_void(old) | is_alone))) != 0) break;
      simd::store(firsts + done, added);
    }
    for (; done < place.cells; ++done) {
      const uint64_t lane = (place.cells_before + done) / place.cells_per_lane;
      touch_cell(page, address + done * kCellBytes, first_lanes_record + (lane << lane_position));
    }
  }

  [[gnu::noinline]] void touch_cell(ShadowPage& page, uint64_t address, uint64_t added) {
    if (!try_to_record(page, cell_of(address), added)) compare_and_add(page, std::bit_cast<Record>(added), address);
  }

  // With no branch on the old record, which is hard to predict. An invocation's read adds nothing to its own write.
  [[gnu::always_inline]] bool try_to_record(ShadowPage& page, size_t cell, uint64_t added) const {
    uint64_t& first = (*page.ranks[0])[cell];
    const uint64_t old = first;
    const bool is_alone = page.ranks[1] == nullptr || is_void((*page.ranks[1])[cell]);
    const uint64_t differences = (old ^ added) & ~bits_of({.probe = LaneAccess::kMaxProbes - 1});
    const uint64_t reads_own_write =
        kIsWorkgroupMemory & (own_.kind == 0) & (differences == bits_of({.kind = kWrites}));
    if ((is_void(old) | (is_alone & (can_replace(old, added) | reads_own_write))) == 0) return false;
    first = added ^ ((added ^ old) & -reads_own_write);
    return true;
  }

  // The new record replaces the one that tells least. Two of one instruction are enough: a later access cannot be by
  // the invocations of both.
  [[gnu::noinline]] void compare_and_add(ShadowPage& page, Record added, uint64_t address) {
    enum Worth : uint32_t { kRepeated, kThirdOfInstruction, kEmpty, kOrderedRead, kOrderedWrite, kRead, kWrite };
    const size_t cell = cell_of(address);
    const uint32_t lane = added.lane;
    const uint32_t bytes = added.bytes;
    uint32_t victim = 0;
    uint32_t least_worth = kWrite;
    bool has_seen_instruction = false;
    for (uint32_t rank = 0; rank < ShadowPage::kRanks; ++rank) {
      const ShadowPage::Records* records = page.ranks[rank].get();
      const auto old = std::bit_cast<Record>(records != nullptr ? (*records)[cell] : 0);
      if (is_void(bits_of(old))) {
        if (least_worth > kEmpty) victim = rank;
        break;
      }
      const bool is_ordered = is_ordered_in_workgroup(old, lane);
      if (!is_ordered && (old.bytes & bytes) != 0 && conflict(old.kind, own_.kind)) {
        judge(old, lane, address + std::countr_zero(static_cast<uint32_t>(old.bytes & bytes)));
      }
      uint32_t worth = (is_ordered ? kOrderedRead : kRead) + (old.kind & kWrites);
      if (old.probe == own_.probe && old.bytes == bytes) {
        if (is_ordered) {
          worth = kRepeated;
        } else if (has_seen_instruction) {
          worth = kThirdOfInstruction;
        }
        has_seen_instruction = true;
      }
      if (worth <= least_worth) {
        least_worth = worth;
        victim = rank;
      }
    }
    if (page.ranks[victim] == nullptr) page.ranks[victim] = context_.pool.records.take();
    (*page.ranks[victim])[cell] = bits_of(added);
  }

  bool is_of_workgroup(Record old) const { return old.serial - workgroup_.first_serial < workgroup_.subgroups; }

  bool is_ordered_in_workgroup(Record old, uint32_t lane) const {
    if (old.serial == subgroup_.serial) return old.lane == lane || old.time < subgroup_.lanes_time;
    return is_of_workgroup(old) && old.time < workgroup_.barrier_time;
  }

  bool is_released_and_acquired(Record old, const WorkgroupClock& owner) const {
    const uint32_t stamp = owner.first_atomic_stamp;
    if (stamp == 0 || stamp > subgroup_.acquired_stamp) return false;
    // The last workgroup to count itself done resets the counter, after the atomics whose sum it has read.
    if (old.kind == (kWrites | kAtomic) && own_.kind == kWrites && !is_of_workgroup(old)) return true;
    return owner.has_released(old.serial, old.time);
  }

  // A vertex may be shaded more than once, and a patch that is wider than a subgroup has barriers across several.
  bool is_ordered_by_stage(const WorkgroupClock& owner, const Invocation& other, const Invocation& own) const {
    const ShaderStage stage = workgroup_.stage;
    // The shaders of one launch id call each other.
    if (is_ray_stage(stage)) return own == other;
    // Which task workgroup launched a mesh workgroup is not tracked.
    if (owner.stage == ShaderStage::Task && stage == ShaderStage::Mesh) return true;
    if (stage != ShaderStage::Compute && has_workgroups(stage) && has_workgroups(owner.stage)) {
      // Both stages run again for each view.
      return runtime::DrawWorkgroup::view_of(own[0]) != runtime::DrawWorkgroup::view_of(other[0]);
    }
    if (owner.stage != stage || stage == ShaderStage::Fragment || has_workgroups(stage)) return false;
    const bool is_same_group = own[1] == other[1] && own[2] == other[2];
    return is_same_group && (own[3] == other[3] ||
                             (stage == ShaderStage::TessControl && subgroup_.barriers != 0 && &owner != &workgroup_));
  }

  [[gnu::noinline]] void judge(Record old, uint32_t lane, uint64_t address) const {
    using Distance = ShaderFindings::Distance;
    const WorkgroupClock& owner =
        is_of_workgroup(old) ? workgroup_ : context_.clocks.workgroup_of(old.serial, context_.known_chunks);
    if (is_released_and_acquired(old, owner)) return;
    const Distance distance = !has_workgroups(workgroup_.stage) || !is_of_workgroup(old) ? Distance::Command
                              : old.serial == subgroup_.serial                           ? Distance::Subgroup
                                                                                         : Distance::Workgroup;
    const ShaderFindings::RacingPair pair{static_cast<uint16_t>(own_.probe), static_cast<uint16_t>(old.probe),
                                          workgroup_.slot, owner.slot, distance};
    if (context_.findings.has_plenty_of(pair)) return;
    const ShaderFindings::Actor earlier{owner.slot, static_cast<uint32_t>(old.probe),
                                        owner.invocation(old.serial, old.lane)};
    const ShaderFindings::Actor later{workgroup_.slot, static_cast<uint32_t>(own_.probe),
                                      (*subgroup_.invocations)[lane]};
    if (is_ordered_by_stage(owner, earlier.invocation, later.invocation)) return;
    context_.findings.add_race(pair, {later, address, earlier, distance});
  }

  RaceContext& context_;
  const SubgroupClock& subgroup_;
  const WorkgroupClock& workgroup_;
  const Record own_;
  PageAt page_at_;
  // Records up to this one count as none: in workgroup memory, all from before the last barrier.
  uint64_t last_void_ = 0;
};

}  // namespace scoria::observe::cells
