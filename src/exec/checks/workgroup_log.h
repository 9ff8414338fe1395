#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "exec/checks/logged_subgroup.h"
#include "exec/checks/repeat_filter.h"
#include "observe/checks/workgroup_watch.h"

namespace scoria::exec {

// Reads one thread's workgroup log for one command. It finds races in workgroup memory, reads of what nothing wrote,
// and barriers that not all reach.
class WorkgroupLog {
 public:
  WorkgroupLog(const ProbedCommand& command, observe::ShaderFindings& findings);
  ~WorkgroupLog();

  // The entries so far must have been read. `id` has the first words of its invocations.
  void begin_workgroup(const std::array<uint32_t, 3>& id);
  void read(std::span<const std::byte> entries);
  // After the last entries.
  void finish();

 private:
  struct Workgroup;
  struct Subgroup;

  void check(std::span<const std::byte> entries);
  void begin_subgroup(LogReader& log);
  void end_subgroup();
  void arrive_at_barrier(const LogReader& log);
  void access(LogReader& log, const runtime::Probe& probe);
  void add_if_divergent(const std::optional<observe::WorkgroupWatch::Arrival>& barrier);

  const ProbedCommand& command_;
  observe::ShaderFindings& findings_;
  const bool finds_undefined_;
  RepeatFilter repeats_;
  bool is_repeatable_ = true;  // the log since the last workgroup began

  std::array<uint32_t, 3> next_id_{};
  std::vector<std::unique_ptr<Workgroup>> workgroups_;
  std::vector<Workgroup*> idle_;
  Workgroup* newest_ = nullptr;
  SubgroupsByKey<Subgroup> subgroups_;
  Subgroup* current_ = nullptr;
};

}  // namespace scoria::exec
