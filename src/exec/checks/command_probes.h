#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "observe/checks/hazard_tracker.h"
#include "observe/checks/race_detector.h"
#include "runtime/probe.h"

namespace scoria::spirv {
struct Resources;
}

namespace scoria::exec {

// Answers the probes of one draw or dispatch, and passes each on to the checks that want it.
class CommandProbes final : public runtime::ProbeHandler {
 public:
  CommandProbes(std::shared_ptr<const observe::CheckedCommand> command, uint32_t worker_count);
  ~CommandProbes();

  runtime::ProbedSubgroup& begin(runtime::ThreadContext& context, uint32_t stage_index,
                                 uint32_t lanes) noexcept override;
  void handle(runtime::ThreadContext& context, runtime::ProbedSubgroup& subgroup, uint32_t probe,
              uint32_t lanes) noexcept override;

  // Whether it keeps shadow memory, which is large.
  bool finds_races() const { return races_ != nullptr; }

  // Once the command's work has ended: prints, reports, and adds what its shaders touched to `footprints`.
  void finish(std::vector<observe::Footprint>& footprints);

 private:
  struct Workgroup;
  struct Subgroup;
  struct Thread;
  struct Call;

  const runtime::ProbeTable& table(ShaderStage stage) const { return *command_->shaders[stage].info->probes; }
  template <typename Visit>
  void for_each_probe(Visit visit) const;
  void choose_accesses(const spirv::Resources& resources);

  Subgroup& begin_subgroup(runtime::ThreadContext& context, ShaderStage stage, uint32_t lanes);
  Workgroup& workgroup_of(Thread& thread, const Subgroup& subgroup, const runtime::BeginArguments& arguments);
  void answer(const Call& call);
  void end_subgroup(const Call& call);
  void arrive_at_barrier(const Call& call);
  void print(const Call& call);
  void access_workgroup_memory(const Call& call);
  void access_texels(const Call& call);
  void access_device_memory(const Call& call, uint32_t lanes, const uint64_t* addresses,
                            std::span<const runtime::ByteRun> runs);

  std::shared_ptr<const observe::CheckedCommand> command_;
  const bool finds_undefined_;
  PerStage<std::vector<uint8_t>> wanted_;  // by probe: the checks that want an access
  std::mutex choice_mutex_;
  bool has_chosen_ = false;
  std::unique_ptr<observe::RaceDetector> races_;  // null if no race is possible
  std::vector<std::unique_ptr<Thread>> threads_;  // by worker
  // Once memory has run out, the probes are ignored, and new subgroups get one of these.
  std::atomic<bool> is_out_of_memory_ = false;
  PerStage<runtime::ProbedSubgroup> ignored_subgroups_;
};

}  // namespace scoria::exec
