#include "observe/checks/race_detector.h"

#include <thread>

#include "observe/checks/cell_checker.h"

namespace scoria::observe {

using namespace cells;

struct DeviceRaceDetector::PageAt {
  ShadowPage& operator()(uint64_t number) const {
    return number == detector->locked_number_ ? *detector->locked_page_ : detector->enter_page(number);
  }

  DeviceRaceDetector* detector;
};

void DeviceRaceDetector::access(const SubgroupClock& subgroup, const LaneAccess& access) {
  if (access.probe_index >= LaneAccess::kMaxProbes) return;
  CellChecker<false, PageAt> checker(context_, subgroup, record_of(subgroup, access.probe, access.probe_index), {this});
  for (const runtime::ByteRun run : access.runs) checker.touch_lanes(access.addresses, run);
}

void DeviceRaceDetector::access_run(const SubgroupClock& subgroup, uint32_t probe_index, const runtime::Probe& probe,
                                    uint64_t address, LaneRun lanes) {
  if (probe_index >= LaneAccess::kMaxProbes) return;
  CellChecker<false, PageAt>(context_, subgroup, record_of(subgroup, probe, probe_index), {this})
      .touch_run(address, probe.runs.front().size_bytes, lanes.first, lanes.count);
}

void DeviceRaceDetector::pause() noexcept {
  if (locked_page_ != nullptr) locked_page_->is_locked.clear(std::memory_order_release);
  locked_page_ = nullptr;
  locked_number_ = UINT64_MAX;
}

ShadowPage& DeviceRaceDetector::enter_page(uint64_t number) {
  pause();
  ShadowPage*& page = pages_[number];
  if (page == nullptr) page = &memory_.page(number);
  while (page->is_locked.test_and_set(std::memory_order_acquire)) std::this_thread::yield();
  locked_page_ = page;
  locked_number_ = number;
  return *page;
}

}  // namespace scoria::observe
