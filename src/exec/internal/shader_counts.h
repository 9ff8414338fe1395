#pragma once

#include <vector>

#include "base/arena.h"
#include "base/settings.h"
#include "exec/internal/job_record.h"
#include "observe/instrumentation.h"
#include "observe/profile.h"

namespace scoria::exec {

// Gives each job with instrumented shaders its counters, and passes them on to the profile, the coverage and the active
// instrumentation object when the job has finished.
class ShaderCounts {
 public:
  explicit ShaderCounts(observe::Profile* profile) : profile_(profile) {}

  bool has_coverage() const { return has_coverage_; }
  // Null: none is active.
  void set_instrumentation(observe::Instrumentation* instrumentation) { instrumentation_ = instrumentation; }

  // The job must have shaders, and stay in place until retire(); so must what this takes from the arena.
  void assign(JobRecord& job, Arena& arena) {
    if (job.shaders != shaders_without_counts_) assign_if_counting(job, arena);
  }
  // Call once all jobs so far have finished, and the workers have added up their counts.
  void retire();

 private:
  struct Counted {
    const JobRecord* job;
    observe::Instrumentation* instrumentation;
  };

  void assign_if_counting(JobRecord& job, Arena& arena);

  observe::Profile* profile_;
  bool has_coverage_ = !settings().coverage_file.empty();
  observe::Instrumentation* instrumentation_ = nullptr;
  const runtime::ShaderSet* shaders_without_counts_ = nullptr;  // the last such set
  std::vector<Counted> counted_;
};

}  // namespace scoria::exec
