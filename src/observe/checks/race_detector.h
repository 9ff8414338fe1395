// Finds the data races of one command.
//
// Each four bytes that are touched have up to three records of earlier accesses: who, which instruction, and at what
// time on that subgroup's clock. A new access races with a record if they share a byte, one writes, they are not both
// atomic, and the record does not happen before it (race_clocks.h).

#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "observe/checks/race_clocks.h"
#include "observe/checks/shader_findings.h"
#include "observe/checks/shadow_memory.h"
#include "runtime/probe.h"

namespace scoria::observe {

// The lanes of one instruction. Each touches `runs` from its address on.
struct LaneAccess {
  // docs/checks.md states it. Later probes are not checked.
  static constexpr uint32_t kMaxProbes = 1U << 13;

  const runtime::Probe& probe;
  uint32_t probe_index;
  const LaneAddresses& addresses;
  std::span<const runtime::ByteRun> runs;
};

struct LaneRun {
  uint32_t first;
  uint32_t count;
};

// What a thread's detectors work with.
struct RaceContext {
  RaceClocks& clocks;
  ShadowPool& pool;
  ShaderFindings& findings;
  std::vector<const WorkgroupClock*> known_chunks;  // for RaceClocks::workgroup_of
};

// One thread's part in finding the races in device memory. It keeps the last page locked until it is told to pause.
class DeviceRaceDetector {
 public:
  DeviceRaceDetector(RaceContext context, ShadowMemory& memory) : context_(std::move(context)), memory_(memory) {}

  void access(const SubgroupClock& subgroup, const LaneAccess& access);
  // For a probe with one run, which the lanes touch one after the other.
  void access_run(const SubgroupClock& subgroup, uint32_t probe_index, const runtime::Probe& probe, uint64_t address,
                  LaneRun lanes);
  void pause() noexcept;

 private:
  struct PageAt;

  ShadowPage& enter_page(uint64_t number);

  RaceContext context_;
  ShadowMemory& memory_;
  AddressMap<ShadowPage> pages_;
  ShadowPage* locked_page_ = nullptr;
  uint64_t locked_number_ = UINT64_MAX;
};

}  // namespace scoria::observe
