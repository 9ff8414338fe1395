#include "observe/checks/workgroup_race_detector.h"

#include "observe/checks/cell_checker.h"

namespace scoria::observe {
namespace {

using namespace cells;

constexpr size_t kMaxDeferred = 8192;

}  // namespace

WorkgroupRaceDetector::~WorkgroupRaceDetector() {
  for (ShadowPage& page : pages_) context_.pool.take_back(page);
}

void WorkgroupRaceDetector::begin(uint32_t memory_bytes) {
  for (ShadowPage& page : pages_) context_.pool.take_back(page);
  const uint32_t count = divide_up(memory_bytes, ShadowPage::kBytes);
  if (pages_.size() < count) pages_ = std::vector<ShadowPage>(count);
  barriers_ = 0;
  defers_ = true;
  deferred_count_ = 0;
}

void WorkgroupRaceDetector::access(const SubgroupClock& subgroup, const LaneAccess& access) {
  if (access.probe_index >= LaneAccess::kMaxProbes) return;
  if (barriers_ != subgroup.workgroup->barriers) {
    barriers_ = subgroup.workgroup->barriers;
    defers_ = true;
    deferred_count_ = 0;
  }
  if (defers_ && try_to_defer(subgroup, access)) return;
  check(subgroup, bits_of(record_of(subgroup, access.probe, access.probe_index)), access.addresses, access.runs);
}

bool WorkgroupRaceDetector::try_to_defer(const SubgroupClock& subgroup, const LaneAccess& access) {
  const Record own = record_of(subgroup, access.probe, access.probe_index);
  const bool is_of_same_kind =
      deferred_count_ == 0 || ((std::bit_cast<Record>(deferred_.front().record).kind ^ own.kind) & kAtomic) == 0;
  if (own.kind != kWrites && is_of_same_kind && deferred_count_ < kMaxDeferred) {
    if (deferred_count_ == deferred_.size()) deferred_.emplace_back();
    Deferred& added = deferred_[deferred_count_++];
    added.probe = &access.probe;
    added.record = bits_of(own);
    added.lanes = access.addresses.lanes;
    access.addresses.offsets.copy_to(added.offsets_bytes);
    return true;
  }
  // They can meet only each other, so there is nothing to report.
  for (const Deferred& earlier : std::span(deferred_).first(deferred_count_)) {
    const SubgroupClock owner{.workgroup = subgroup.workgroup,
                              .serial = static_cast<uint32_t>(std::bit_cast<Record>(earlier.record).serial)};
    const LaneWords offsets{.row = earlier.offsets_bytes.data(), .width = access.addresses.offsets.width};
    check(owner, earlier.record, {earlier.lanes, 0, offsets}, earlier.probe->runs);
  }
  defers_ = false;
  return false;
}

void WorkgroupRaceDetector::check(const SubgroupClock& subgroup, uint64_t record, const LaneAddresses& addresses,
                                  std::span<const runtime::ByteRun> runs) {
  ShadowPage* const pages = pages_.data();
  const auto page_at = [pages](uint64_t number) -> ShadowPage& { return pages[number]; };
  CellChecker<true, decltype(page_at)> checker(context_, subgroup, std::bit_cast<Record>(record), page_at);
  for (const runtime::ByteRun run : runs) checker.touch_lanes(addresses, run);
}

}  // namespace scoria::observe
