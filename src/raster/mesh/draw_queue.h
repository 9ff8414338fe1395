#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/arena.h"
#include "raster/binning/bins.h"
#include "raster/mesh/assembler.h"
#include "raster/mesh/job.h"

namespace scoria::runtime {
class ThreadContext;
class Workers;
}  // namespace scoria::runtime

namespace scoria::raster::mesh {

// The mesh draws among the commands that a pass has queued. How many batches a draw has depends on its task shader, so
// the task workgroups of all queued draws run first, in one parallel loop. Each needs room for its payload until then,
// which is why a large draw is queued in parts.
class DrawQueue {
 public:
  // The arena must be reset together with this.
  DrawQueue(runtime::Workers& workers, Arena& arena);

  // Fills in the command's geometry with the draw's workgroups from `first` on. Returns where the next part starts,
  // which is the grid's total after the last. The command must have its job. Throws Error for a draw that cannot run.
  uint32_t prepare(QueuedCommand& command, const Draw& draw, uint32_t view, uint32_t first);

  // Before the commands are rendered: runs their task shaders, and counts their batches.
  void launch(std::span<QueuedCommand> commands);

  void reset();

 private:
  // Consecutive task workgroups of one job, for one worker.
  struct TaskRange {
    const Job* job;
    const runtime::Job* command;
    uint32_t first_launch;
    uint32_t end_launch;
  };

  const Plan& plan_for(const DrawBindings& bindings);
  void add_task_ranges(const Job& job, const runtime::Job& command);
  static void run_tasks(const TaskRange& range, runtime::ThreadContext& context);

  runtime::Workers& workers_;
  Arena& arena_;
  std::vector<BatchScratch> scratch_;
  DrawBindings planned_bindings_;
  const Plan* plan_ = nullptr;  // null while no mesh draw is queued
  std::vector<TaskRange> task_ranges_;
};

}  // namespace scoria::raster::mesh
