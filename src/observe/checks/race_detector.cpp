#include "observe/checks/race_detector.h"

#include <algorithm>
#include <bit>
#include <thread>

#include "base/bits.h"

namespace scoria::observe {
namespace {

constexpr uint64_t kWrites = 1;
constexpr uint64_t kAtomic = 2;
// A clock that has run further stamps its accesses with this, so they all count as ordered by the next barrier.
constexpr uint32_t kLastTime = 0xFFFF;
constexpr size_t kMaxDeferredReads = 8192;

// One earlier access to a cell. All zeros is none.
struct Record {
  uint64_t bytes : 4;  // a bit for each
  uint64_t kind : 2;
  uint64_t lane : 5;
  uint64_t probe : 13;
  uint64_t serial : 24;
  uint64_t time : 16;  // last, so that records sort by it as numbers
};

// For any lane and bytes.
Record record_of(const RaceDetector::Subgroup& subgroup, const RaceDetector::Access& access) {
  return {.kind = (access.probe.writes ? kWrites : 0) | (access.probe.is_atomic ? kAtomic : 0),
          .probe = access.probe_index,
          .serial = subgroup.serial,
          .time = std::min(subgroup.time, kLastTime)};
}

void defer_reads(RaceDetector::Workgroup& workgroup) {
  workgroup.defers_reads = true;
  workgroup.deferred_reads.clear();
}

constexpr bool conflict(uint64_t kind, uint64_t other_kind) {
  return ((kind | other_kind) & kWrites) != 0 && (kind & other_kind & kAtomic) == 0;
}

void advance(RaceDetector::Subgroup& subgroup) {
  subgroup.time += subgroup.time <= kLastTime ? 1 : 0;
  subgroup.workgroup->latest_time = std::max(subgroup.workgroup->latest_time, subgroup.time);
}

}  // namespace

// Checks and records the cells that one instruction touches. It keeps the page of the last one locked.
class RaceDetector::CellChecker {
 public:
  CellChecker(RaceDetector& detector, Thread& thread, const Subgroup& subgroup, const runtime::Probe& probe, Record own,
              FunctionRef<void(const Race&)> report)
      : detector_(detector),
        thread_(thread),
        subgroup_(subgroup),
        workgroup_(*subgroup.workgroup),
        is_workgroup_memory_(probe.memory == runtime::MemoryKind::Workgroup),
        report_(report),
        own_(own) {
    // Past kLastTime this wraps round, and all records are void.
    if (is_workgroup_memory_ && workgroup_.barrier_time != 0)
      last_void_ = std::bit_cast<uint64_t>(Record{.time = workgroup_.barrier_time}) - 1;
  }
  ~CellChecker() { leave_page(); }
  CellChecker(const CellChecker&) = delete;
  CellChecker& operator=(const CellChecker&) = delete;

  template <typename Address>
  void touch_lanes(uint32_t lanes, const Address* addresses, std::span<const runtime::ByteRun> runs) {
    constexpr uint32_t kCellBytes = ShadowPage::kCellBytes;
    // Lanes that read one place cannot race with each other, and two of them stand for all.
    const uint32_t max_repeats = own_.kind == kWrites ? UINT32_MAX : 1;
    for (const runtime::ByteRun run : runs) {
      uint64_t last_address = UINT64_MAX;
      uint32_t repeats = 0;
      for_each_bit(lanes, [&](uint32_t lane) {
        uint64_t address = uint64_t{addresses[lane]} + run.offset_bytes;
        repeats = address == last_address ? repeats + 1 : 0;
        last_address = address;
        if (repeats > max_repeats) return;
        for (const uint64_t end = address + run.size_bytes; address < end;) {
          const uint32_t first = address % kCellBytes;
          const uint32_t count = std::min<uint64_t>(end - address, kCellBytes - first);
          touch_cell(lane, address - first, ((1U << count) - 1) << first);
          address += count;
        }
      });
    }
  }

 private:
  void leave_page() {
    if (page_ != nullptr && !is_workgroup_memory_) page_->is_locked.clear(std::memory_order_release);
    page_ = nullptr;
  }

  [[gnu::noinline]] void enter_page(uint64_t number) {
    leave_page();
    page_number_ = number;
    page_ = is_workgroup_memory_ ? &workgroup_.memory[number] : &detector_.device_page(thread_, number);
    while (!is_workgroup_memory_ && page_->is_locked.test_and_set(std::memory_order_acquire)) std::this_thread::yield();
    if (page_->ranks[0] == nullptr) page_->ranks[0] = std::make_unique<ShadowPage::Records>();
  }

  bool is_of_workgroup(Record old) const { return old.serial - workgroup_.first_serial < workgroup_.subgroups; }

  bool is_ordered_in_workgroup(Record old, uint32_t lane) const {
    if (old.serial == subgroup_.serial) return old.lane == lane || old.time < subgroup_.lanes_time;
    return is_of_workgroup(old) && old.time < workgroup_.barrier_time;
  }

  bool is_released_and_acquired(Record old, const SubgroupRecord& owner) const {
    const SubgroupRecord& first = detector_.record(owner.first_serial);
    const uint32_t stamp = first.first_atomic_stamp;
    if (stamp == 0 || stamp > subgroup_.acquired_stamp) return false;
    // The last workgroup to count itself done resets the counter, after the atomics whose sum it has read.
    if (old.kind == (kWrites | kAtomic) && own_.kind == kWrites && !is_of_workgroup(old)) return true;
    return old.time < owner.released_time || old.time < first.released_barrier_time;
  }

  // A vertex may be shaded more than once, and a patch that is wider than a subgroup has barriers across several.
  bool is_ordered_by_stage(const SubgroupRecord& owner, const Invocation& other, uint32_t lane) const {
    const ShaderStage stage = subgroup_.stage;
    // Which task workgroup launched a mesh workgroup is not tracked.
    if (owner.stage == ShaderStage::Task && stage == ShaderStage::Mesh) return true;
    if (owner.stage != stage || stage == ShaderStage::Fragment || has_workgroups(stage)) return false;
    const Invocation& own = subgroup_.invocations[lane];
    const bool is_same_group = own[1] == other[1] && own[2] == other[2];
    return is_same_group && (own[3] == other[3] || (stage == ShaderStage::TessControl && subgroup_.barriers != 0 &&
                                                    owner.first_serial != subgroup_.serial));
  }

  [[gnu::noinline]] void judge(Record old, uint32_t lane, uint64_t address) const {
    const SubgroupRecord& owner = detector_.record(old.serial);
    if (is_released_and_acquired(old, owner)) return;
    Invocation other = owner.invocations != nullptr ? owner.invocations[old.lane] : owner.first_invocation;
    if (owner.invocations == nullptr) other.back() += old.lane;
    if (is_ordered_by_stage(owner, other, lane)) return;
    report_({owner.stage, static_cast<uint32_t>(old.probe), other, lane, address, old.serial == subgroup_.serial,
             is_of_workgroup(old)});
  }

  // Most cells have no record, or only a read by the invocation that now writes them. What races with that read also
  // races with the write.
  [[gnu::always_inline]] void touch_cell(uint32_t lane, uint64_t address, uint32_t bytes) {
    if (address / ShadowPage::kBytes != page_number_) enter_page(address / ShadowPage::kBytes);
    const size_t cell = address % ShadowPage::kBytes / ShadowPage::kCellBytes;
    const uint64_t added =
        std::bit_cast<uint64_t>(own_) | std::bit_cast<uint64_t>(Record{.bytes = bytes, .lane = lane});
    uint64_t& first = (*page_->ranks[0])[cell];
    const auto is_own_lone_read = [&] {
      const auto probe_bits = std::bit_cast<uint64_t>(Record{.probe = kMaxProbes - 1});
      const auto write_bit = std::bit_cast<uint64_t>(Record{.kind = kWrites});
      return own_.kind == kWrites && ((first ^ added) & ~probe_bits) == write_bit &&
             (page_->ranks[1] == nullptr || (*page_->ranks[1])[cell] <= last_void_);
    };
    if (first <= last_void_ || is_own_lone_read()) {
      first = added;
    } else {
      compare_and_add(std::bit_cast<Record>(added), address, cell);
    }
  }

  // The new record replaces the one that tells least. Two of one instruction are enough: a later access cannot be by
  // the invocations of both.
  [[gnu::noinline]] void compare_and_add(Record added, uint64_t address, size_t cell) {
    enum Worth : uint32_t { kRepeated, kThirdOfInstruction, kEmpty, kOrderedRead, kOrderedWrite, kRead, kWrite };
    const uint32_t lane = added.lane;
    const uint32_t bytes = added.bytes;
    uint32_t victim = 0;
    uint32_t least_worth = kWrite;
    bool has_seen_instruction = false;
    for (uint32_t rank = 0; rank < ShadowPage::kRanks; ++rank) {
      const ShadowPage::Records* records = page_->ranks[rank].get();
      const auto old = std::bit_cast<Record>(records != nullptr ? (*records)[cell] : 0);
      if (std::bit_cast<uint64_t>(old) <= last_void_) {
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
    if (page_->ranks[victim] == nullptr) page_->ranks[victim] = std::make_unique<ShadowPage::Records>();
    (*page_->ranks[victim])[cell] = std::bit_cast<uint64_t>(added);
  }

  RaceDetector& detector_;
  Thread& thread_;
  const Subgroup& subgroup_;
  Workgroup& workgroup_;
  const bool is_workgroup_memory_;
  FunctionRef<void(const Race&)> report_;
  const Record own_;
  ShadowPage* page_ = nullptr;
  uint64_t page_number_ = UINT64_MAX;
  // Records up to this one count as none: in workgroup memory, all from before the last barrier.
  uint64_t last_void_ = 0;
};

RaceDetector::~RaceDetector() {
  const uint64_t used = divide_up(std::min<uint64_t>(next_serial_, kMaxSubgroups), kChunkRecords);
  for (const std::atomic<Chunk*>& chunk : std::span(chunks_).first(used)) delete chunk.load();
}

void RaceDetector::begin_workgroup(Workgroup& workgroup, uint32_t subgroups, uint32_t memory_bytes) {
  const uint64_t first = next_serial_.fetch_add(subgroups, std::memory_order_relaxed);
  workgroup.subgroups = 0;
  if (first + subgroups > kMaxSubgroups) return;
  for (const uint64_t serial : {first, first + subgroups - 1}) {
    std::atomic<Chunk*>& chunk = chunks_[serial / kChunkRecords];
    if (chunk.load(std::memory_order_acquire) != nullptr) continue;
    const std::lock_guard lock(mutex_);
    if (chunk.load() == nullptr) chunk.store(new Chunk());
  }
  for (ShadowPage& page : workgroup.memory) {
    for (const auto& records : page.ranks) {
      if (records != nullptr) records->fill(0);
    }
  }
  while (workgroup.memory.size() * ShadowPage::kBytes < memory_bytes) workgroup.memory.emplace_back();
  workgroup.first_serial = static_cast<uint32_t>(first);
  workgroup.subgroups = subgroups;
  workgroup.latest_time = workgroup.barriers = workgroup.barrier_time = workgroup.observed_stamp = 0;
  defer_reads(workgroup);
}

RaceDetector::Subgroup RaceDetector::begin_subgroup(Workgroup& workgroup, uint32_t index, ShaderStage stage,
                                                    std::span<const Invocation> invocations) {
  return {
      .workgroup = &workgroup, .stage = stage, .invocations = invocations, .serial = workgroup.first_serial + index};
}

// Most subgroups' invocations follow from the first, and then need no memory.
void RaceDetector::describe(Thread& thread, Subgroup& subgroup) {
  SubgroupRecord& own = record(subgroup.serial);
  own.first_serial = subgroup.workgroup->first_serial;
  own.stage = subgroup.stage;
  const Invocation first = own.first_invocation = subgroup.invocations.front();
  uint32_t differences = 0;
  uint32_t lane = 0;
  for (const auto& [x, y, z, last] : subgroup.invocations)
    differences |= (x ^ first[0]) | (y ^ first[1]) | (z ^ first[2]) | (last ^ (first[3] + lane++));
  if (differences != 0) {
    own.invocations = thread.invocations.emplace_back().data();
    std::ranges::copy(subgroup.invocations, thread.invocations.back().begin());
  }
  subgroup.is_described = true;
}

ShadowPage& RaceDetector::device_page(Thread& thread, uint64_t number) {
  ShadowPage*& page = thread.pages[number];
  if (page == nullptr) {
    const std::lock_guard lock(mutex_);
    page = &pages_[number];
  }
  return *page;
}

void RaceDetector::access(Thread& thread, Subgroup& subgroup, const Access& access,
                          FunctionRef<void(const Race&)> report) {
  if (subgroup.workgroup->subgroups == 0) return;
  leave_barrier(subgroup);
  const runtime::Probe& probe = access.probe;
  if (probe.is_atomic && probe.acquires) atomic_done(subgroup, true);
  if (access.probe_index < kMaxProbes) {
    if (!subgroup.is_described) describe(thread, subgroup);
    CellChecker(*this, thread, subgroup, probe, record_of(subgroup, access), report)
        .touch_lanes(access.lanes, access.addresses, access.runs);
  }
  if (!probe.is_atomic || !probe.writes) return;
  fence(subgroup, false, probe.releases);
  publish(subgroup);
}

void RaceDetector::access_workgroup_memory(Thread& thread, Subgroup& subgroup, Access access,
                                           const uint32_t* offsets_bytes, FunctionRef<void(const Race&)> report) {
  Workgroup& workgroup = *subgroup.workgroup;
  if (workgroup.subgroups == 0) return;
  leave_barrier(subgroup);
  if (workgroup.defers_reads && access.probe_index < kMaxProbes) {
    if (!access.probe.writes && !access.probe.is_atomic && workgroup.deferred_reads.size() < kMaxDeferredReads) {
      if (!subgroup.is_described) describe(thread, subgroup);
      DeferredRead& read = workgroup.deferred_reads.emplace_back(
          &access.probe, std::bit_cast<uint64_t>(record_of(subgroup, access)), access.lanes);
      std::copy_n(offsets_bytes, read.offsets_bytes.size(), read.offsets_bytes.begin());
      return;
    }
    // They can meet only each other, so there is nothing to report.
    for (const DeferredRead& read : workgroup.deferred_reads) {
      const auto own = std::bit_cast<Record>(read.record);
      const Subgroup reader{.workgroup = &workgroup, .serial = static_cast<uint32_t>(own.serial)};
      CellChecker(*this, thread, reader, *read.probe, own, report)
          .touch_lanes(read.lanes, read.offsets_bytes.data(), read.probe->runs);
    }
    workgroup.defers_reads = false;
  }
  std::array<uint64_t, runtime::ProbeFrame::kMaxLanes> addresses;
  std::copy_n(offsets_bytes, addresses.size(), addresses.begin());
  access.addresses = addresses.data();
  this->access(thread, subgroup, access, report);
}

void RaceDetector::publish(Subgroup& subgroup) {
  SubgroupRecord& first = record(subgroup.workgroup->first_serial);
  // Plain stores: the atomic that follows is what other threads see first.
  record(subgroup.serial).released_time.store(subgroup.release_time, std::memory_order_release);
  first.released_barrier_time.store(subgroup.workgroup->barrier_time, std::memory_order_release);
  if (first.first_atomic_stamp == 0) first.first_atomic_stamp = ++stamp_;
}

void RaceDetector::atomic_done(Subgroup& subgroup, bool acquires) {
  leave_barrier(subgroup);
  subgroup.workgroup->observed_stamp = stamp_;
  fence(subgroup, acquires, false);
}

void RaceDetector::fence(Subgroup& subgroup, bool acquires, bool releases) {
  leave_barrier(subgroup);
  if (acquires) subgroup.acquired_stamp = subgroup.workgroup->observed_stamp;
  if (!releases) return;
  advance(subgroup);
  subgroup.release_time = subgroup.time;
}

void RaceDetector::subgroup_barrier(Subgroup& subgroup) {
  fence(subgroup, true, true);
  subgroup.lanes_time = subgroup.time;
}

void RaceDetector::arrive_at_barrier(Subgroup& subgroup) {
  leave_barrier(subgroup);
  ++subgroup.barriers;
  subgroup.is_at_barrier = true;
}

// A subgroup's first call after a barrier shows that all have arrived at it.
void RaceDetector::leave_barrier(Subgroup& subgroup) {
  if (!subgroup.is_at_barrier) return;
  subgroup.is_at_barrier = false;
  Workgroup& workgroup = *subgroup.workgroup;
  if (workgroup.barriers < subgroup.barriers) {
    workgroup.barriers = subgroup.barriers;
    workgroup.barrier_time = workgroup.latest_time = std::min(workgroup.latest_time, kLastTime) + 1;
    defer_reads(workgroup);
  }
  subgroup.time = subgroup.lanes_time = subgroup.release_time = workgroup.barrier_time;
  subgroup.acquired_stamp = workgroup.observed_stamp;
}

}  // namespace scoria::observe
