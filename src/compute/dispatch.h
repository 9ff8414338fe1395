#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <vector>

#include "compute/kernel.h"
#include "runtime/batch.h"

namespace scoria::compute {

// In workgroups.
struct Grid {
  std::array<uint32_t, 3> base{};
  std::array<uint32_t, 3> count{};
};

// One dispatch, cut into tasks for any threads. Make it when the command runs, as it reads the descriptors. Once the
// kernel has its routine, it allocates only for shaders with wait loops.
class Dispatch {
 public:
  // The grid is not empty. `kernel` and `resources` must outlive it. Throws Error past the limits on size.
  Dispatch(const Kernel& kernel, const Grid& grid, const spirv::Resources& resources, uint32_t worker_count);

  const runtime::Tasks& tasks() const { return tasks_; }

  // Call it inside a runtime::Unit. It tells the watchdog of each workgroup, and counts invocations and lanes. Gives
  // false if it was interrupted or a shader faulted. While its workgroups wait for others it takes over later tasks,
  // whose own calls then have nothing to do.
  bool run_task(uint32_t task, runtime::ThreadContext& context) const;

 private:
  class TaskRunner;

  const WorkgroupCode* code_;
  const spirv::Resources* resources_;
  Grid grid_;
  uint64_t workgroup_count_ = 0;
  uint64_t workgroups_per_task_ = 0;
  runtime::Tasks tasks_;
  mutable std::vector<std::atomic<bool>> is_taken_;  // by task; empty unless the routine yields
};

}  // namespace scoria::compute
