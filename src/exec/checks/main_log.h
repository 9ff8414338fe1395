#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "exec/checks/logged_subgroup.h"
#include "exec/checks/texel_bytes.h"
#include "exec/checks/workgroup_log.h"
#include "observe/checks/print_log.h"
#include "observe/checks/touched_bytes.h"

namespace scoria::spirv {
struct Resources;
}

namespace scoria::exec {

// Reads one thread's main log for one command. It finds races in device memory, and gathers the bytes that each
// instruction touches, the lines to print and what the shader's own tests have found.
class MainLog {
 public:
  explicit MainLog(const ProbedCommand& command) : workgroups(command, findings), command_(command) {}

  // `unit_order` is as in PrintLog::Position.
  void read(std::span<const std::byte> entries, uint64_t unit_order);
  // Call it after each read, even one that threw.
  void pause() noexcept;

  // Null if the instruction touched nothing.
  std::shared_ptr<observe::TouchedBytes> take_touched(uint32_t slot, uint32_t probe);

  observe::ShaderFindings findings;
  observe::PrintLog prints;
  WorkgroupLog workgroups;

 private:
  struct AccessState {
    bool may_race = false;
    uint32_t run_bytes = 0;  // of a probe with one run, once it has been seen
    std::shared_ptr<observe::TouchedBytes> touched;
  };

  struct Subgroup : LoggedSubgroup {
    AccessState* accesses = nullptr;  // by probe
    observe::WorkgroupClock* workgroup = nullptr;
    uint64_t serial = 0;
  };

  const std::byte* read_any(std::span<const std::byte> entries, uint64_t unit_order);
  bool try_to_access_run(LogReader& log);
  void begin_workgroup(LogReader& log);
  void begin_subgroup(LogReader& log);
  void choose_accesses(const spirv::Resources& resources);
  observe::SubgroupClock* current_clock();
  void add_finding(LogReader& log, observe::ShaderFindings::Kind kind);
  void print(LogReader& log, const runtime::Probe& probe, uint64_t unit_order);
  void access_bytes(LogReader& log, const runtime::Probe& probe);
  void access_texels(LogReader& log, const runtime::Probe& probe);
  void access(const observe::LaneAccess& access);

  const ProbedCommand& command_;
  bool finds_hazards_ = false;
  bool has_chosen_ = false;
  std::vector<std::vector<AccessState>> accesses_;  // by slot
  SubgroupsByKey<Subgroup> subgroups_;
  Subgroup* current_ = nullptr;
  TexelLocator texels_;
  uint64_t next_serial_ = 0;
  std::vector<std::array<uint64_t, observe::kMaxLanes>> print_values_;

  std::optional<observe::DeviceRaceDetector> races_;
  observe::RaceClocks::Supply clock_supply_;
  observe::WorkgroupClock* newest_workgroup_ = nullptr;
  Arena clock_arena_;
};

}  // namespace scoria::exec
