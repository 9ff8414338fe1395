#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "exec/checks/logged_subgroup.h"
#include "observe/checks/hazard_tracker.h"
#include "runtime/probe.h"

namespace scoria::exec {

class MainLog;

// Reads the logs of one draw or dispatch on each thread, and at its end puts together what they have found.
class CommandProbes final : public runtime::ProbeHandler {
 public:
  CommandProbes(std::shared_ptr<const observe::CheckedCommand> command, uint32_t worker_count,
                observe::ShadowPool& pool);
  ~CommandProbes();

  void read_log(runtime::ThreadContext& context, runtime::LogName name,
                std::span<const std::byte> entries) noexcept override;

  // Whether it keeps shadow memory, which is large.
  bool finds_races() const { return probed_.races != nullptr; }

  // Once the command's work has ended: prints, reports, and adds what its shaders touched to `footprints`.
  void finish(std::vector<observe::Footprint>& footprints);

 private:
  void add_footprints(uint32_t slot, std::vector<observe::Footprint>& footprints);

  std::shared_ptr<const observe::CheckedCommand> command_;
  ProbedCommand probed_;
  std::vector<std::unique_ptr<MainLog>> threads_;  // by worker
  std::atomic<bool> is_out_of_memory_ = false;     // the logs are then ignored
};

}  // namespace scoria::exec
