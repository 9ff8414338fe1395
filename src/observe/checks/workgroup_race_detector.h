#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "observe/checks/race_detector.h"

namespace scoria::observe {

// Finds the races in the memory of one workgroup at a time.
class WorkgroupRaceDetector {
 public:
  explicit WorkgroupRaceDetector(RaceContext context) : context_(std::move(context)) {}
  ~WorkgroupRaceDetector();
  WorkgroupRaceDetector(const WorkgroupRaceDetector&) = delete;
  WorkgroupRaceDetector& operator=(const WorkgroupRaceDetector&) = delete;

  void begin(uint32_t memory_bytes);
  // The addresses are offsets.
  void access(const SubgroupClock& subgroup, const LaneAccess& access);

 private:
  // An access that has no records yet.
  struct Deferred {
    const runtime::Probe* probe;
    uint64_t record;
    uint32_t lanes;
    LaneRow offsets_bytes;
  };

  bool try_to_defer(const SubgroupClock& subgroup, const LaneAccess& access);
  void check(const SubgroupClock& subgroup, uint64_t record, const LaneAddresses& addresses,
             std::span<const runtime::ByteRun> runs);

  RaceContext context_;
  std::vector<ShadowPage> pages_;
  uint32_t barriers_ = 0;
  // Between most pairs of barriers, workgroup memory is only read, or only touched by atomics. Such accesses cannot
  // race with each other, and are put off until one of another kind comes.
  bool defers_ = true;
  std::vector<Deferred> deferred_;
  size_t deferred_count_ = 0;  // the others are left from before
};

}  // namespace scoria::observe
